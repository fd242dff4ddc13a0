name: uscan
description: Find credentials and plain passwords in files, archives and git history.
branding:
  icon: search
  color: gray-dark

inputs:
  paths:
    description: What to scan, one PATH a line.
    default: .
  args:
    description: More flags for uscan, separated by spaces or line ends. No shell reads them.
    default: ""
  format:
    description: A value of --format. The default annotates the run and its pull request.
    default: github
  wheel:
    description: The path or URL of a wheel to install. Without one, uscan is built from this action, and cached.
    default: ""

outputs:
  status:
    description: uscan's exit status, which is also the step's.
    value: ${{ steps.scan.outputs.status }}

runs:
  using: composite
  steps:
    - name: Name the build
      id: source
      if: inputs.wheel == ''
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        hash=$(find CMakeLists.txt include src -type f -exec sha256sum {} + | sort | sha256sum)
        echo "hash=${hash%% *}" >>"$GITHUB_OUTPUT"

    - name: Restore the build
      id: cache
      if: inputs.wheel == ''
      uses: actions/cache/restore@v4
      with:
        path: ${{ runner.temp }}/uscan
        key: uscan-${{ runner.arch }}-${{ steps.source.outputs.hash }}

    - name: Install uscan
      id: install
      if: steps.cache.outputs.cache-hit != 'true'
      shell: bash
      env:
        WHEEL: ${{ inputs.wheel }}
      run: |
        if [[ -n $WHEEL ]]; then
          python3 -m pip install --quiet --no-deps --upgrade --target "$RUNNER_TEMP/uscan" -- "$WHEEL"
        else
          "$GITHUB_ACTION_PATH/dev" build
          cmake --build "$GITHUB_ACTION_PATH/build/release" --target uscan_portable
          install -D "$GITHUB_ACTION_PATH/build/release/portable/uscan" "$RUNNER_TEMP/uscan/bin/uscan"
        fi

    # Now, because nothing is saved at the end of a job that a finding has failed.
    - name: Save the build
      if: inputs.wheel == '' && steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v4
      with:
        path: ${{ runner.temp }}/uscan
        key: ${{ steps.cache.outputs.cache-primary-key }}

    - name: Scan
      id: scan
      shell: bash
      env:
        SCAN_PATHS: ${{ inputs.paths }}
        SCAN_ARGS: ${{ inputs.args }}
        SCAN_FORMAT: ${{ inputs.format }}
      run: |
        echo "$RUNNER_TEMP/uscan/bin" >>"$GITHUB_PATH"
        mapfile -t paths < <(grep . <<<"$SCAN_PATHS")
        read -ra args <<<"${SCAN_ARGS//$'\n'/ }"
        status=0
        # The checkout's .git holds the job's own token.
        "$RUNNER_TEMP/uscan/bin/uscan" --exclude /.git --format "$SCAN_FORMAT" "${args[@]}" -- "${paths[@]}" || status=$?
        echo "status=$status" >>"$GITHUB_OUTPUT"
        exit "$status"

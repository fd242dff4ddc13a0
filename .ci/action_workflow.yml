# Uses every input and output of action.yml, for ./dev lint action.
on: push
jobs:
  scan:
    runs-on: ubuntu-latest
    steps:
      - uses: ./
        id: uscan
        with:
          paths: src
          args: --min-confidence high
          format: text
          wheel: uscan.whl
      - run: echo "${{ steps.uscan.outputs.status }}"

- id: uscan
  name: uscan
  description: Refuse a commit that adds a credential. Builds uscan on first use.
  language: script
  entry: dev scan --git-staged --format text
  stages: [pre-commit, pre-merge-commit, manual]
  pass_filenames: false
  always_run: true

- id: uscan-system
  name: uscan
  description: Refuse a commit that adds a credential. Uses the uscan that is installed.
  language: system
  entry: uscan --git-staged --format text
  stages: [pre-commit, pre-merge-commit, manual]
  pass_filenames: false
  always_run: true

- id: uscan-push
  name: uscan (push)
  description: Refuse a push that adds a credential. Builds uscan on first use.
  language: script
  entry: dev scan --git-push --format text
  stages: [pre-push]
  pass_filenames: false
  always_run: true

- id: uscan-push-system
  name: uscan (push)
  description: Refuse a push that adds a credential. Uses the uscan that is installed.
  language: system
  entry: uscan --git-push --format text
  stages: [pre-push]
  pass_filenames: false
  always_run: true

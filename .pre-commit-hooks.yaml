- id: guardrails
  name: Guardrails
  description: Judges the branch, with what is staged, as its pull request will be judged.
  entry: guardrails hook pre-commit
  language: node
  stages: [pre-commit]
  pass_filenames: false
  always_run: true
  minimum_pre_commit_version: 3.2.0
- id: guardrails-push
  name: Guardrails
  description: Judges the branch that is being pushed, as its pull request will be judged.
  entry: guardrails hook pre-push
  language: node
  stages: [pre-push]
  pass_filenames: false
  always_run: true
  minimum_pre_commit_version: 3.2.0

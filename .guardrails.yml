# yaml-language-server: $schema=./guardrails.schema.json
version: 1
paths:
  source: [src/]
rules:
  protected-files:
    paths: [.ci/, action.yml, .github/workflows/release.yml]

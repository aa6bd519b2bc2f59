# The hooks use the project's own environment, so they run the versions that CI does.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: .venv/bin/ruff check --fix
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format
        language: system
        types: [python]
      - id: lint
        name: mypy and import-linter
        entry: make lint
        language: system
        types: [python]
        pass_filenames: false

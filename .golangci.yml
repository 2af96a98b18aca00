version: "2"

run:
  timeout: 20m
  allow-serial-runners: true

linters:
  default: standard
  enable: [depguard, errorlint, nolintlint, revive, unconvert, unparam, usetesting]
  settings:
    nolintlint:
      require-explanation: true
      require-specific: true
    depguard:
      rules:
        fyne-stays-in-the-window:
          files: ["$all", "!**/widgets/**", "!**/app/ui/**", "!**/cmd/braid/**"]
          deny:
            - pkg: fyne.io
              desc: only widgets, app/ui and cmd/braid import Fyne
            - pkg: github.com/sqweek/dialog
              desc: only app/ui opens dialogs
        libraries-know-no-app:
          files: ["**/analysis/**", "**/io/**", "**/render/**", "**/widgets/**"]
          deny:
            - pkg: github.com/braid/braid/app
              desc: data flows from io and analysis to app, never back
        analysis-touches-no-file:
          files: ["**/analysis/**", "!$test"]
          deny:
            - pkg: os
              desc: analysis is mathematics only
            - pkg: github.com/braid/braid/io
              desc: analysis is mathematics only
  exclusions:
    presets: [std-error-handling]

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

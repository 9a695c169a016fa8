# Both run the gassert on the PATH. It works on many files at once, so one process is enough.
- id: gassert-fmt
  name: gassert fmt
  description: Format protocols
  entry: gassert fmt
  language: system
  files: (?i)\.ga$
  require_serial: true

- id: gassert-check
  name: gassert check
  description: Check that every role can keep its part of the contract
  entry: gassert check
  language: system
  files: (?i)\.(ga|nuscr|scr)$
  require_serial: true

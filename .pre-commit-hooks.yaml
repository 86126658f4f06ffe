- id: cfgkat
  name: cfgkat
  description: Checks that the staged changes keep the behaviour of the C code.
  language: node
  entry: cfgkat git --allow-empty
  # It asks git what changed: a deleted file or an included one counts too.
  pass_filenames: false
  always_run: true

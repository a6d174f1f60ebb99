packages:
  - packages/*
  - examples
  - examples/shop
  - test

# Lets `npm start` and `npm test` work on a fresh clone.
verifyDepsBeforeRun: install

allowBuilds:
  better-sqlite3: true
  esbuild: true

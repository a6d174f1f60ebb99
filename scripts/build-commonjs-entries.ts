// TypeBox declares its types twice, for ESM and for CommonJS, and the two do not match. So that a CommonJS project's
// schemas fit, a package that names those types gets a CommonJS copy of its declarations. The code is not copied.
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { PACKAGES, ROOT } from './workspace.js'

const FOLDER = 'commonjs'

for (const name of PACKAGES) {
  const manifest: { peerDependencies: object } = JSON.parse(
    readFileSync(join(ROOT, 'packages', name, 'package.json'), 'utf8'),
  )
  if (!('@sinclair/typebox' in manifest.peerDependencies)) continue

  const dist = join(ROOT, 'packages', name, 'dist')
  mkdirSync(join(dist, FOLDER), { recursive: true })
  for (const file of readdirSync(dist, { recursive: true, encoding: 'utf8' })) {
    if (file.endsWith('.d.ts') && !file.startsWith(FOLDER)) cpSync(join(dist, file), join(dist, FOLDER, file))
  }
  writeFileSync(join(dist, FOLDER, 'package.json'), '{ "type": "commonjs" }\n')
  writeFileSync(join(dist, FOLDER, 'index.js'), reexportsOf(readFileSync(join(dist, 'index.js'), 'utf8')))
}

/** Names each export, so that tools which read the file without running it find them. */
function reexportsOf(index: string): string {
  const lists = [...index.matchAll(/^export \{([^}]*)\}/gm)].map((match) => match[1]).join(',')
  const lines = lists.match(/\w+(?=\s*(?:,|$))/g)?.map((name) => `exports.${name} = esm.${name}\n`) ?? []
  return `const esm = require('../index.js')\nObject.defineProperty(exports, '__esModule', { value: true })\n${lines.join('')}`
}

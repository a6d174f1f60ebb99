// Gathers the built packages into dist/, so that one git URL installs them all as `pergola/<name>`.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { PACKAGES, ROOT } from './workspace.js'

// `@pergola/x` becomes `pergola/x`, and `@pergola/x/package.json` becomes `pergola/package.json`.
const SCOPE = /(?<=['"`])@pergola\/(?:\w+\/(?=package\.json))?/g

const dist = join(ROOT, 'dist')
rmSync(dist, { recursive: true, force: true })

for (const name of PACKAGES) {
  const filter = (path: string): boolean => !path.endsWith('.tsbuildinfo')
  cpSync(join(ROOT, 'packages', name, 'dist'), join(dist, name), { recursive: true, filter })
}

for (const file of readdirSync(dist, { recursive: true, encoding: 'utf8' })) {
  const path = join(dist, file)
  if (/\.(js|ts)$/.test(file)) writeFileSync(path, readFileSync(path, 'utf8').replace(SCOPE, 'pergola/'))
}

cpSync(join(ROOT, 'packages/weed/mapper.xsd'), join(dist, 'weed/mapper.xsd'))

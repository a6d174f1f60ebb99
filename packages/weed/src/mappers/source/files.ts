import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { hasCode } from '../../errors.js'
import { MapperUnreadable } from '../errors.js'

/** The files among and under `locations`, each once, in an order that is the same on every system. */
export function findMapperFiles(locations: readonly (string | URL)[]): string[] {
  const seen = new Set<string>()
  const files: string[] = []
  for (const location of locations) {
    const isUrl = typeof location !== 'string' || location.startsWith('file:')
    const path = isUrl ? reading(String(location), () => fileURLToPath(location)) : location
    const found = reading(path, () => (statSync(path).isDirectory() ? filesUnder(path, new Set()) : [path]))
    if (found.length === 0) throw new MapperUnreadable(path, 'it holds no .xml file')
    for (const file of found) {
      const real = reading(file, () => realpathSync(file))
      if (!seen.has(real)) files.push(file)
      seen.add(real)
    }
  }
  return files
}

export function readBytes(file: string): Buffer {
  return reading(file, () => readFileSync(file))
}

function filesUnder(folder: string, visited: Set<string>): string[] {
  // A link may lead back to a folder above it.
  const real = realpathSync(folder)
  if (visited.has(real)) return []
  visited.add(real)
  // Editors' lock files and macOS's `._name.xml` are hidden, and are not XML.
  const names = readdirSync(folder).filter((name) => !name.startsWith('.') && name !== 'node_modules')
  return names.sort().flatMap((name) => {
    const path = join(folder, name)
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return filesUnder(path, visited)
    return /\.xml$/i.test(name) ? [path] : []
  })
}

function reading<Result>(path: string, read: () => Result): Result {
  try {
    return read()
  } catch (cause) {
    const problem = hasCode(cause, 'ENOENT') ? 'there is no such file or folder' : (cause as Error).message
    throw new MapperUnreadable(path, problem, { cause })
  }
}

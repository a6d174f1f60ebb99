import { createRequire } from 'node:module'
import { defineError } from './errors.js'
import type { PluginCode } from './options.js'

/**
 * Loads an optional peer dependency, or throws `PGL_<PLUGIN>_MISSING_PACKAGE` with the install command.
 * `from` is the caller's `import.meta.url`: a strict package manager shows a peer only to the package that declares it.
 */
export function loadOptionalPeer<Exports>(plugin: PluginCode, name: string, neededFor: string, from: string): Exports {
  const require = createRequire(from)
  let path: string
  try {
    path = require.resolve(name)
  } catch (cause) {
    const MissingPackage = defineError<[string, string, string]>(
      `PGL_${plugin}_MISSING_PACKAGE`,
      '%s needs the package "%s". Install it: npm install %s',
    )
    const installName = name.split('/', name.startsWith('@') ? 2 : 1).join('/')
    throw new MissingPackage(neededFor, installName, installName, { cause })
  }
  return require(path) as Exports
}

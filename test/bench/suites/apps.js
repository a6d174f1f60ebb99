import { readFile } from 'node:fs/promises'
import { createRequire } from 'node:module'

// The copy that Pergola loads too. The one beside the peers is for NestJS, and no application would load both.
const requireFromWorkspace = createRequire(new URL('../../../package.json', import.meta.url))

export const fastifyApp = () => requireFromWorkspace('fastify')()

/**
 * Shows what any plugin written as ES modules costs, with no code of Pergola's: it reads files as Node's loader does,
 * and registers plugins that do nothing.
 */
export async function appWithEmptyPlugins(count) {
  for (let file = 0; file < 100; file++) await readFile(new URL(import.meta.url))
  const app = fastifyApp()
  for (let plugin = 0; plugin < count; plugin++) await app.register(async () => {})
  return app
}

/** An application with the named Pergola plugins. */
export async function pergolaApp(...names) {
  const app = fastifyApp()
  for (const name of names) {
    await app.register((await import(`@pergola/${name}`)).default, name === 'weed' ? { url: 'sqlite::memory:' } : {})
  }
  return app
}

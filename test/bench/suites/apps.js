import Fastify from 'fastify'

/** An application with the named Pergola plugins. */
export async function pergolaApp(...names) {
  const app = Fastify()
  for (const name of names) {
    await app.register((await import(`@pergola/${name}`)).default, name === 'weed' ? { url: 'sqlite::memory:' } : {})
  }
  return app
}

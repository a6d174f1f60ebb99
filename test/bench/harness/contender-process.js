import { once } from 'node:events'

process.on('disconnect', () => process.exit())

const [{ suite, title, name, context }] = await once(process, 'message')
const { works } = await import(`../suites/${suite}.js`)
const methods = {
  cpu() {
    const { user, system } = process.cpuUsage()
    return user + system
  },
  ...(await works.find((work) => work.title === title).contenders[name](context)),
}

process.on('message', async ({ method, args }) => process.send({ result: await methods[method](...args) }))
process.send({ result: Object.keys(methods) })

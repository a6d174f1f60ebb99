import { createHook } from 'node:async_hooks'
import { once } from 'node:events'

// If a full collection happens to find none of process.nextTick's records alive, V8 drops their hidden class, and
// nextTick stays many times slower for good. That costs any HTTP server a quarter, by luck, so every contender keeps one.
const keepTickRecord = createHook({
  init(_id, type, _trigger, record) {
    if (type === 'TickObject') globalThis.tickRecord = record
  },
}).enable()
process.nextTick(() => {})
keepTickRecord.disable()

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

// A process that has never had a full collection is a few percent faster, and only the smallest contenders would be one.
globalThis.gc()

process.on('message', async ({ method, args }) => process.send({ result: await methods[method](...args) }))
process.send({ result: Object.keys(methods) })

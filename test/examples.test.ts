import { describe, expect, it } from 'vitest'
import { PLUGINS, run } from './support/repository.js'

const OUTPUT = {
  mapping: ['{"document":"intro"}', 'pong', '405 GET, HEAD'],
  params: [
    '{"room":12,"year":2027,"nights":1,"extras":["cot","parking"]}',
    'room: must be an integer; nights: must be at least 1',
  ],
  validation: ['7.0', '400 name: must not be blank; email: must be an email address'],
  stomp: ['/topic/chat/garden {"from":"guest","text":"hello"}'],
  weed: ['rolled back', '[{"owner":"savings","balance":70},{"owner":"holiday","balance":30}]'],
}

describe('the standalone example', () => {
  it.each(PLUGINS)('of %s runs and exits', async (name) => {
    const result = await run(process.execPath, ['--no-warnings', `examples/dist/${name}.js`])
    expect(result).toEqual({ ok: true, output: `${OUTPUT[name].join('\n')}\n` })
  })
})

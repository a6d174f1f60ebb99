import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, it, onTestFinished } from 'vitest'
import { forkScript, nextMessage, stopProcess } from './support/processes.js'
import { ROOT } from './support/repository.js'
import { connectStomp } from './support/stomp-client.js'
import { makeScratchFolder } from './support/typescript.js'

it("the README's example stores, announces and refuses products", async () => {
  const [, example] = /^```ts\n([\s\S]*?)^```/m.exec(readFileSync(join(ROOT, 'README.md'), 'utf8'))
  const folder = makeScratchFolder('test')
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const onFreePort = example.replace('port: 3000', "port: 0, host: '127.0.0.1'").replaceAll("'pergola/", "'@pergola/")
  writeFileSync(join(folder, 'app.mts'), `${onFreePort}\nprocess.send(app.listeningOrigin)`)
  const child = forkScript(pathToFileURL(join(folder, 'app.mts')))
  onTestFinished(() => stopProcess(child))

  const url = await nextMessage<string>(child)
  const received = await (await connectStomp(url)).subscribe('/topic/products')
  const post = (form: string) => fetch(`${url}/products`, { method: 'POST', body: new URLSearchParams(form) })
  expect(await (await post('name=Lamp&price=9.5')).json()).toEqual({ id: 1 })
  expect((await post('name=Lamp&price=0')).status).toBe(400)
  await expect.poll(() => received).toEqual([{ id: 1, name: 'Lamp', price: 9.5 }])
})

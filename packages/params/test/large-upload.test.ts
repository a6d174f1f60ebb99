import { once } from 'node:events'
import { request as httpRequest } from 'node:http'
import { json } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { expect, it, onTestFinished } from 'vitest'
import { forkScript, nextMessage, stopProcess } from '../../../test/support/processes.js'
import { scratchFolder } from './support.js'

function* gibibyteUpload() {
  yield '--BOUNDARY-OF-THE-VIDEO\r\nContent-Disposition: form-data; name="video"; filename="a.mp4"\r\n\r\n'
  const mebibyte = Buffer.alloc(2 ** 20, 'x')
  for (let count = 0; count < 1024; count++) yield mebibyte
  yield '\r\n--BOUNDARY-OF-THE-VIDEO--\r\n'
}

it('takes a 1 GiB upload with under 100 MB more memory', { timeout: 300_000 }, async () => {
  const spool = scratchFolder()
  const server = forkScript(new URL('fixtures/upload-server.ts', import.meta.url), {
    env: { UPLOAD_DIRECTORY: spool.path },
  })
  onTestFinished(() => stopProcess(server))
  const headers = { 'content-type': 'multipart/form-data; boundary=BOUNDARY-OF-THE-VIDEO' }
  const request = httpRequest(await nextMessage<string>(server), { method: 'POST', headers })

  const [[response]] = await Promise.all([once(request, 'response'), pipeline(gibibyteUpload, request)])
  const { size, addedBytes } = (await json(response)) as Record<string, number>
  expect(size).toBe(2 ** 30)
  expect(addedBytes).toBeLessThan(100e6)
  await expect.poll(spool.list).toEqual([])
})

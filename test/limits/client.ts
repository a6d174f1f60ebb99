export interface Input {
  path: string
  type?: string
  body?: string
  /** Sends no Content-Length, so that the server can only tell the size by counting. */
  chunked?: boolean
}

export const json = (path: string, value: unknown): Input => ({
  path,
  type: 'application/json',
  body: typeof value === 'string' ? value : JSON.stringify(value),
})

export const form = (path: string, body: string): Input => ({ path, type: 'application/x-www-form-urlencoded', body })

export const part = (parameters: string, content: string) =>
  `--B\r\nContent-Disposition: form-data; ${parameters}\r\n\r\n${content}\r\n`

export const multipart = (path: string, parts: string): Input => ({
  path,
  type: 'multipart/form-data; boundary=B',
  body: `${parts}--B--\r\n`,
})

/** Posts the input, and gives the reply's status and size with the members of its JSON. */
export async function send(url: string, { path, type, body, chunked }: Input) {
  const response = await fetch(url + path, {
    method: 'POST',
    headers: type === undefined ? {} : { 'content-type': type },
    body: chunked ? new Blob([body]).stream() : body,
    duplex: 'half',
  })
  const content = await response.text()
  return { status: response.status, size: content.length, ...JSON.parse(content) }
}

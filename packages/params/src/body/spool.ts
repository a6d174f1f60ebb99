import { randomUUID } from 'node:crypto'
import { type FileHandle, mkdir, open, rm } from 'node:fs/promises'
import { join } from 'node:path'
import type { FastifyBaseLogger } from 'fastify'

/** The temporary files of one registration of the plugin. */
export class Spool {
  readonly #directory: string
  /** Each file's opening, which its removal must not overtake. */
  readonly #files = new Map<string, Promise<FileHandle>>()

  constructor(directory: string) {
    this.#directory = directory
  }

  create(): { path: string; opening: Promise<FileHandle> } {
    const path = join(this.#directory, `pergola-upload-${randomUUID()}`)
    const opening = mkdir(this.#directory, { recursive: true }).then(() => open(path, 'wx', 0o600))
    this.#files.set(path, opening)
    opening.catch(() => this.#files.delete(path))
    return { path, opening }
  }

  /** Never rejects: a file that cannot be removed is logged. */
  async remove(path: string, log: FastifyBaseLogger): Promise<void> {
    await Promise.allSettled([this.#files.get(path)])
    if (!this.#files.has(path)) return
    await rm(path, { force: true }).catch((err) => log.error({ err }, 'Could not remove an upload'))
    this.#files.delete(path)
  }

  async removeAll(log: FastifyBaseLogger): Promise<void> {
    await Promise.all(Array.from(this.#files.keys(), (path) => this.remove(path, log)))
  }
}

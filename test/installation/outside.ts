import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join } from 'node:path'
import { afterAll, expect } from 'vitest'
import { ROOT, run } from '../support/repository.js'
import { COMPILERS } from '../support/typescript.js'

export const SLOW = 900_000

const NOT_IN_A_CLONE = ['.git', '.tmp', 'node_modules', 'dist', 'data', 'tarballs']

/** The environment of a user's shell: `npm test` leaves variables that would point npm back at the checkout. */
export const USER_ENV = Object.fromEntries(
  Object.entries(process.env).map(([name, value]) => [
    name,
    /^(npm_(package|lifecycle|config_local_prefix)|NODE_(ENV|PATH)|INIT_CWD)/.test(name) ? undefined : value,
  ]),
)

/** A folder outside the checkout, removed after the file's tests. */
export function folderOutside() {
  const folder = mkdtempSync(join(tmpdir(), 'pergola-install-'))
  afterAll(() => rmSync(folder, { recursive: true, force: true }), SLOW)
  return folder
}

/** The working tree as a fresh clone would have it. */
export function copyCheckout(target: string) {
  cpSync(ROOT, target, { recursive: true, filter: (path) => path === ROOT || !NOT_IN_A_CLONE.includes(basename(path)) })
}

export async function succeed(cwd: string, command: string, ...args: string[]) {
  const { ok, output } = await run(command, args, { cwd, env: USER_ENV })
  if (!ok) throw new Error(`${command} ${args.join(' ')} failed:\n${output}`)
  return output
}

export async function createProject(folder: string, dependencies: string[]) {
  mkdirSync(folder)
  writeFileSync(join(folder, 'package.json'), '{ "private": true }')
  await succeed(
    folder,
    'npm',
    'install',
    '--prefer-offline',
    '--no-audit',
    '--no-fund',
    '@types/node@20',
    ...dependencies,
  )
}

/** Compiles a program as ESM and as CommonJS, with library types checked, under each TypeScript; then runs both. */
export async function expectProgramToPrint(folder: string, source: string, expected: string) {
  const compilerOptions = { module: 'nodenext', target: 'es2022', strict: true, types: ['node'], skipLibCheck: false }
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['main.mts', 'main.cts'] }))
  for (const file of ['main.mts', 'main.cts']) writeFileSync(join(folder, file), source)
  for (const compiler of Object.values(COMPILERS)) {
    await succeed(folder, process.execPath, compiler, '-p', '.')
    for (const file of ['main.mjs', 'main.cjs']) {
      expect((await succeed(folder, process.execPath, '--no-warnings', file)).trim(), file).toBe(expected)
    }
  }
}

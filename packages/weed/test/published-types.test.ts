import { cpSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { ROOT, run } from '../../../test/support/repository.js'
import { COMPILERS, makeScratchFolder } from '../../../test/support/typescript.js'

const PACKAGE = join(ROOT, 'packages/weed')

it.each(Object.entries(COMPILERS))(
  'lets an application emit declarations under TypeScript %s',
  async (version, compiler) => {
    const folder = makeScratchFolder('packages/weed')
    onTestFinished(() => rmSync(folder, { recursive: true }))
    // A copy, as the compiler would follow a link and name types by their relative paths.
    for (const part of ['dist', 'package.json']) {
      cpSync(join(PACKAGE, part), join(folder, 'node_modules/@pergola/weed', part), { recursive: true })
    }
    cpSync(join(PACKAGE, 'test/fixtures/exporting-application.ts'), join(folder, 'application.ts'))
    // Checking every library once is enough, and 7 is the quicker.
    const skipLibCheck = version !== '7'
    const compilerOptions = {
      skipLibCheck,
      strict: true,
      declaration: true,
      module: 'nodenext',
      target: 'es2022',
      types: ['node'],
    }
    writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['application.ts'] }))
    writeFileSync(join(folder, 'package.json'), '{ "type": "module" }')
    expect(await run(process.execPath, [compiler, '-p', folder, '--pretty', 'false'])).toEqual({ ok: true, output: '' })
  },
)

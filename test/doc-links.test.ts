import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, it } from 'vitest'
import { DOC_PAGES, ROOT } from './support/repository.js'

const proseOf = (path: string) => readFileSync(path, 'utf8').replace(/^```[\s\S]*?^```/gm, '')

const anchorsOf = (path: string) =>
  [...proseOf(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )

it.each(DOC_PAGES)('every link in %s leads to a file and a heading', (page) => {
  const links = [
    ...proseOf(join(ROOT, page))
      .replace(/`[^`\n]*`/g, '')
      .matchAll(/\]\((?!https?:)([^)]+)\)/g),
  ]
  const broken = links.filter(([, link]) => {
    const [file, anchor] = link.split('#')
    const target = file === '' ? join(ROOT, page) : join(ROOT, dirname(page), file)
    return !existsSync(target) || (anchor !== undefined && !anchorsOf(target).includes(anchor))
  })
  expect(broken.map(([, link]) => link)).toEqual([])
})

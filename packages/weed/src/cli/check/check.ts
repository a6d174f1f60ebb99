import { buildTree, outlineOf, type SqlNode } from '../../mappers/render/tree.js'
import { analyseScript, fragmentsOf } from '../../mappers/script.js'
import type { Block } from '../../mappers/source/blocks.js'
import { Library } from '../../mappers/source/library.js'
import { describePlace } from '../../mappers/source/place.js'
import type { Session } from '../../session.js'
import type { CheckCommand } from '../arguments.js'
import { withDatabase } from '../database.js'
import { BadUsage } from '../errors.js'
import type { Terminal } from '../terminal.js'
import { coverBranches } from './branches.js'
import { prepare } from './prepare.js'
import { sampleOf } from './samples.js'

interface Findings {
  errors: Set<string>
  /** What could not be checked, and why. */
  gaps: Set<string>
}

// Only these can be prepared on all three without effect: SQLite runs some PRAGMAs while it compiles them.
const PREPARABLE = /^[\s(]*(?:SELECT|INSERT|REPLACE|UPDATE|DELETE|MERGE|WITH|VALUES)\b/i

/** Gives false if the database refuses any statement. */
export function checkMappers(command: CheckCommand, terminal: Terminal): Promise<boolean> {
  const library = new Library(command.mappers)
  const blocks = [...library.blocks.values()]
  const db = chooseDatabase(blocks, command.db)
  return withDatabase(command, async (session) => {
    const { dialect, names } = session.context.syntax
    const totals = { passed: 0, failed: 0, unchecked: 0 }
    for (const block of blocks) {
      const findings: Findings = { errors: new Set(), gaps: new Set() }
      if (block.db?.value === db) {
        const tree = buildTree(block, library, { dialect, schemaPrefix: names.schemaPrefix })
        // A part of other statements is checked inside them.
        if (block.returns === undefined && analyseScript(outlineOf(tree), dialect).action === 'unknown') continue
        await checkStatement(tree, session, findings)
      } else findings.gaps.add(`it is for another database (--db ${block.db?.value ?? 'default'})`)

      const subject = `${describePlace(block.place)}: ${block.fullId}`
      for (const error of findings.errors) terminal.warn(`${subject}: ${error}`)
      for (const gap of findings.gaps) terminal.print(`${subject}: not checked: ${gap}`)
      totals[findings.errors.size > 0 ? 'failed' : findings.gaps.size > 0 ? 'unchecked' : 'passed']++
    }
    terminal.print(`${totals.passed} passed, ${totals.failed} failed, ${totals.unchecked} not fully checked`)
    return totals.failed === 0
  })
}

/** The `:db` of the statements to check; `undefined` for those that have none. */
function chooseDatabase(blocks: readonly Block[], asked: string | undefined): string | undefined {
  const names = new Set(blocks.map(({ db }) => db?.value))
  if (asked !== undefined && names.has(asked)) return asked
  if ((asked === undefined || asked === 'default') && names.has(undefined)) return undefined
  if (asked === undefined && names.size <= 1) return [...names][0]
  throw new BadUsage(`--db must be one of: ${[...names].map((name) => name ?? 'default').join(', ')}`)
}

async function checkStatement(tree: readonly SqlNode[], session: Session, { errors, gaps }: Findings): Promise<void> {
  const { syntax } = session.context
  const { choices, unreached } = coverBranches(tree)
  for (const { place } of unreached) gaps.add(`no arguments were found that take the <if> at ${describePlace(place)}`)
  for (const taken of choices) {
    const sample = sampleOf(tree, taken, syntax)
    if (sample.sql === undefined) {
      gaps.add(`\${${sample.unknownName.name}} names a table or column`)
      continue
    }
    for (const sql of fragmentsOf(analyseScript(sample.sql.text, syntax.dialect), sample.sql)) {
      if (!PREPARABLE.test(sql.text)) {
        gaps.add('only SELECT, INSERT, UPDATE and DELETE can be prepared')
        continue
      }
      const refusal = await prepare(session, sql)
      if (refusal === undefined) continue
      if (refusal.isUnknownName || !sample.isGuess) errors.add(refusal.message)
      else gaps.add(`its SQL depends on the arguments. With a stand-in: ${refusal.message}`)
    }
  }
}

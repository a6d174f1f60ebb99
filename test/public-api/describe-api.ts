import { join } from 'node:path'
import ts from 'typescript-5'
import { PACKAGES, ROOT } from '../support/repository.js'

const entryOf = (name: string) => join(ROOT, 'packages', name, 'dist/index.d.ts')
const program = ts.createProgram(PACKAGES.map(entryOf), { module: ts.ModuleKind.NodeNext, strict: true, types: [] })
const checker = program.getTypeChecker()
const printer = ts.createPrinter({ removeComments: true })

const isOurs = (node: ts.Node) => !node.getSourceFile().fileName.includes('/node_modules/')
const resolveAlias = (symbol: ts.Symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol

/** One line for each export and each of its members: the name, a space, and the declaration as it is published. */
export function describeApi(name: string) {
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entryOf(name))))
  const named = new Set(exported.map(resolveAlias))
  const lines = []

  function addMembers(path: string, type: ts.Type, depth: number) {
    for (const member of checker.getPropertiesOfType(type)) {
      const declarations = member.declarations?.filter(isOurs) ?? []
      if (declarations.length === 0 || isHidden(member, declarations[0])) continue
      lines.push(`${path}.${member.name} ${declarations.map(print).join(' ')}`)
      // An option's own options are public too, even where their type is not exported.
      const memberType = checker.getTypeOfSymbol(member)
      for (const part of memberType.isUnion() ? memberType.types : [memberType]) {
        if (depth > 0 && !named.has(part.getSymbol())) addMembers(`${path}.${member.name}`, part, depth - 1)
      }
    }
  }

  for (const alias of exported) {
    const symbol = resolveAlias(alias)
    lines.push(`${alias.name} ${symbol.declarations.map(print).join(' ')}`)
    const hasMembers = symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface)
    if (hasMembers) addMembers(alias.name, checker.getDeclaredTypeOfSymbol(symbol), 1)
  }
  for (const member of addedToFastify(name)) lines.push(`FastifyInstance.${member.name.getText()} ${print(member)}`)
  return lines.sort()
}

function isHidden(member: ts.Symbol, declaration: ts.Declaration) {
  const isPrivate = ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier
  return Boolean(isPrivate) || /^(#|__@)/.test(member.name)
}

function addedToFastify(name: string) {
  return program
    .getSourceFiles()
    .filter(({ fileName }) => fileName.startsWith(join(ROOT, 'packages', name, 'dist')))
    .flatMap(({ statements }) => statements.filter(ts.isModuleDeclaration))
    .flatMap(({ body }) => (body as ts.ModuleBlock).statements.filter(ts.isInterfaceDeclaration))
    .flatMap(({ members }) => [...members])
}

function print(node: ts.Node) {
  const text = printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
  if (!ts.isClassDeclaration(node) && !ts.isInterfaceDeclaration(node)) return tidy(text)
  // Members with a name get lines of their own.
  const head = text.slice(0, text.indexOf('{\n'))
  return tidy([head, ...[...node.members].filter((member) => !member.name).map(print)].join(' '))
}

function tidy(text: string) {
  return text
    .replace(/import\(["'][^)]*\)\./g, '')
    .replace(/\b(export|declare) /g, '')
    .replace(/\s+/g, ' ')
    .trim()
}

const figure = (value) => value.toLocaleString('en', { maximumSignificantDigits: 3 })

export function printResult({ suite, title, unit, rounds, skipped, contenders, bars }) {
  console.log(`\n${suite}: ${title} (${rounds} rounds)`)
  if (skipped) return console.log(`  skipped: ${skipped}`)

  for (const { name, median, min, max, extras } of contenders) {
    const more = Object.entries(extras).map(([extra, value]) => `  ${figure(value)} ${extra}`)
    console.log(
      `  ${name.padEnd(20)}${figure(median).padStart(12)} ${unit}  (${figure(min)} to ${figure(max)})${more.join('')}`,
    )
  }
  for (const bar of bars) console.log(`  ${describeBar(bar, unit)}`)
}

function describeBar({ of, against, skipped, difference, value, min, max, atLeast, atMost, aim, met }, unit) {
  if (skipped) return `${of} / ${against}: not measured, because ${against} did not run`
  const sum = `${of} ${difference ? '-' : '/'} ${against} = ${figure(value)}${difference ? ` ${unit}` : ''}`
  const spread = `(${figure(min)} to ${figure(max)})`
  if (met === undefined) return `${sum} ${spread}`
  const bar = atLeast === undefined ? `at most ${atMost}` : `at least ${atLeast}`
  return `${sum} ${spread}; bar: ${bar}${aim ? `, aim ${aim}` : ''}: ${met ? 'met' : 'NOT MET'}`
}

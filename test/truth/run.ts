// npx tsx test/truth/run.ts [customers] [firstSeed]
import { AMBIGUITIES, type Ambiguity } from './ambiguities';
import { type Outcome, spellSmallest, tryCustomers } from './outcome';
import { TRAITS } from './traits';

const [count = 3_000, firstSeed = 0] = process.argv.slice(2).map(Number);
const outcomes = tryCustomers(count, firstSeed);
const wrong = outcomes.filter(({ isRight }) => !isRight);
const failing = wrong.filter(({ ambiguities, findings }) => !ambiguities.length || !findings.length);

function printWorstFirst<Name extends string>(names: Name[], has: (outcome: Outcome, name: Name) => boolean) {
  const rows = names.map((name) => ({
    name,
    misses: wrong.filter((outcome) => has(outcome, name)).length,
    all: outcomes.filter((outcome) => has(outcome, name)).length,
  }));
  for (const { name, misses, all } of rows
    .filter((row) => row.misses)
    .sort((a, b) => b.misses / b.all - a.misses / a.all))
    console.log(`${String(misses).padStart(6)} of ${String(all).padEnd(6)} ${name}`);
}

console.log(
  `${(100 - (100 * wrong.length) / count).toFixed(2)}% of ${count} customers get their true history.`,
);
console.log(
  `${wrong.length} do not, and ${wrong.length - failing.length} of those are ambiguous and have a finding.`,
);
console.log(`${wrong.filter(({ findings }) => !findings.length).length} are wrong with no finding.`);
console.log('\nWrong, by event and style:');
printWorstFirst(TRAITS, ({ traits }, name) => traits.has(name));
console.log('\nWrong, by ambiguity:');
printWorstFirst(Object.keys(AMBIGUITIES) as Ambiguity[], ({ ambiguities }, name) =>
  ambiguities.includes(name),
);
console.log(`\n${spellSmallest(failing, 3)}`);

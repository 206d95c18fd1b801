/** The known name that `name` is most likely a slip for, if any is close. */
function closest(name: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let least = Math.max(2, name.length / 3 + 1);
  for (const candidate of known) {
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < least || (distance === 2 && !best && name.length > 3))
      [best, least] = [candidate, distance];
  }
  return best;
}

function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let line = 0; line < from.length; line++) {
    const next = [line + 1];
    for (let column = 0; column < to.length; column++) {
      const swap = row[column]! + (from[line] === to[column] ? 0 : 1);
      next.push(Math.min(swap, row[column + 1]! + 1, next[column]! + 1));
    }
    row = next;
  }
  return row[to.length]!;
}

/** The start of a fix for a misspelt name: `Use "admin"`, or `Use one of …` where none is close. */
export function suggest(name: string, known: Iterable<string>): string {
  const names = [...known];
  const guess = closest(name, names);
  return guess ? `Use "${guess}"` : `Use one of ${names.map((each) => `"${each}"`).join(", ")}`;
}

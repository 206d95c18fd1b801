/** The known name that `name` is most likely a slip for: the one with the fewest letters to add and drop, if few. */
function closest(name: string, known: readonly string[]): string | undefined {
  const distance = (candidate: string): number => {
    let spare = candidate.toLowerCase();
    for (const letter of name.toLowerCase()) spare = spare.replace(letter, "");
    return 2 * spare.length + name.length - candidate.length;
  };
  return known
    .filter((each) => distance(each) <= Math.min(2, name.length / 2))
    .sort((a, b) => distance(a) - distance(b))[0];
}

/** The start of a fix for a misspelt name: `Use "admin"`, or `Use one of …` where none is close. */
export function suggest(name: string, known: Iterable<string>): string {
  const names = [...known];
  const guess = closest(name, names);
  return guess ? `Use "${guess}"` : `Use one of ${names.map((each) => `"${each}"`).join(", ")}`;
}

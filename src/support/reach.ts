/** A field, or the access to one, and all that is inside it. It ends where a `recursive` leads in circles. */
export function reachedFrom<Node extends { readonly parts: readonly Node[] }>(
  start: Node,
  goesInto: (node: Node) => boolean = () => true,
): Node[] {
  const reached = new Set([start]);
  // A set's iterator also visits what is added on the way.
  for (const node of reached) if (goesInto(node)) for (const part of node.parts) reached.add(part);
  return [...reached];
}

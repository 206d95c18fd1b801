// The names that filters commonly give their operators.
const OPERATORS = /* @__PURE__ */ new Set(
  `and or not is null isnull isset exists empty isempty mode op operator value values
  eq ne neq equal equals equalto distinctfrom gt gte ge lt lte le
  greaterthan greaterthanorequal greaterthanorequalto lessthan lessthanorequal lessthanorequalto
  before after between from to min max range in nin inarray oneof
  has hasevery hassome all any some every none size length overlaps containedby containedin
  contains containsall containsany includes startswith beginswith endswith prefix suffix
  like ilike nlike nilike similar regex iregex match matches search fuzzy`.split(/\s+/),
);

/** Whether a name is an operator in any spelling: `startsWith`, `_not_in`, `$gte`, `likeInsensitive`. */
export function isOperator(name: string): boolean {
  const plain = name.replace(/[_$]/g, "").toLowerCase();
  return OPERATORS.has(plain) || OPERATORS.has(plain.replace(/^(?:is)?not|(?:case)?insensitive$/g, ""));
}

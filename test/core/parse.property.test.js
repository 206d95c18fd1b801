import { expect, test } from "vitest";
import { buildModel, partsOf, scenarios } from "../support/random-models.js";
import { forAll, outcome, overTheWire } from "./helpers.js";

/** Opens all of a spec, so that a draft knows what the server does, and gives each field that can have it a `parse`. */
function parsingThroughout(spec) {
  const copy = JSON.parse(JSON.stringify(spec), (key, value) => (key === "policies" ? undefined : value));
  const visit = (field) => {
    const isSent = !field.compute && field.fixed === undefined && field.stamp === undefined;
    if (isSent && ["string", "number"].includes(field.kind)) field.parse = true;
    for (const part of partsOf(field)) if (part !== field.fields?.id) visit(part);
  };
  Object.values(copy.blueprints).forEach(visit);
  return { ...copy, policies: [{ type: "allow", who: ["*"], scopes: ["*"], also: [] }] };
}

const options = {
  additions: true,
  kinds: ["string", "number", "decimal", "file", "container", "collection", "dictionary", "poly"],
  depth: 2,
  sentFaults: 0.01,
  validators: false,
  // A draft calls no default.
  without: ["lazy", "compute"],
};

test.each([
  ["", undefined],
  [", also past sanitizers of structures", { sanitizers: [(value) => value] }],
])(
  "a draft's value gives the server what the input does, with a parse that is not idempotent%s",
  (_, onStructures) => {
    const parsed = { create: 0, update: 0 };
    forAll(scenarios(options), 50, ({ spec, record, input, patch }) => {
      const Model = buildModel(parsingThroughout(spec), { onStructures });
      const seen = overTheWire(Model.interact({ actor: null, scope: "read" }).collide(record).value ?? {});
      for (const [scope, sent] of [
        ["create", input],
        ...Object.entries(patch).map(([name, value]) => ["update", { [name]: value }]),
      ]) {
        const knowing = (existing) => ({ actor: null, scope, ...(scope === "update" && { existing }) });
        const draft = Model.interact({ ...knowing(seen), draft: true }).collide(sent);
        if (!draft.ok || draft.stripped.length > 0) continue;
        const server = Model.interact(knowing(record));
        const expected = outcome(server.collide(sent));
        expect(outcome(server.collide(overTheWire(draft.value)))).toStrictEqual(expected);
        if (/pv\d/.test(JSON.stringify(expected))) parsed[scope]++;
      }
    });
    expect(Math.min(parsed.create, parsed.update)).toBeGreaterThan(15);
  },
);

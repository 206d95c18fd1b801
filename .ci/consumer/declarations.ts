// A library on top of fieldgate must be able to emit declarations for what it infers.
import * as fieldgate from "fieldgate";
import { allow, collection, container, model, poly, type Stored, string } from "fieldgate";
import { graphqlGuard } from "fieldgate/graphql";

export const Post = model({
  name: "Post",
  policies: [allow("*")],
  blueprints: { tags: collection(string()), body: poly("kind", { text: container({ text: string() }) }) },
});

export const posts = new Map<string, Stored<typeof Post>>();
export const reading = Post.interact({ actor: null, scope: "read" });
export const shown = reading.collide({}).unwrap();
export const resolver = graphqlGuard({ actor: () => null })(
  Post,
  { scope: "create" },
  (_, { input }) => input,
);

export const forNumbers = [fieldgate.min(0), fieldgate.precision(2), fieldgate.round(2)] as const;
export const price = fieldgate.decimal({ validators: [fieldgate.min(0)] });
export const avatar = fieldgate.file({ set: ({ name }) => name });
export const tree = fieldgate.recursive((self) =>
  fieldgate.container({ children: fieldgate.collection(self) }),
);
export const pay = fieldgate.poly("kind", { 1: fieldgate.container({}) }, { keyAs: "number" });

import { allow, collection, container, decimal, file, model, recursive, string } from "fieldgate";
import { graphqlGuard } from "fieldgate/graphql";
import type { Same } from "./expect.js";

const Offer = model({
  name: "Offer",
  policies: [allow("*")],
  blueprints: {
    price: decimal({ required: true }),
    photo: file({ required: true, set: (upload) => upload.size }),
    proof: file(),
    confirmation: string({ transient: true }),
    parts: recursive((self) => container({ name: string(), parts: collection(self) })),
  },
});

graphqlGuard({ actor: () => null })(Offer, { scope: "create" }, (_, { input }) => {
  true satisfies Same<keyof typeof input, "price" | "photo" | "parts">;
  true satisfies Same<typeof input.price, string>;
  true satisfies Same<typeof input.photo, number>;
  input.parts?.parts?.[0]?.parts?.[0]?.name satisfies string | undefined;
});

// A collection in memory behind a Mongoose model. mingo runs each filter, update and pipeline that Mongoose sends.
import { aggregate, find, Query, update } from "mingo";
import mongoose from "mongoose";

const { BSON } = mongoose.mongo;
const overTheWire = (value) => BSON.deserialize(BSON.serialize(value, { ignoreUndefined: true }));
const cursorOf = (documents) => ({ toArray: async () => documents.map(overTheWire) });

/** Leaves paths out, in lists too. Mongoose sends no other projection unless it is told to. */
function leaveOut(value, [key, ...rest]) {
  if (Array.isArray(value)) value.forEach((item) => leaveOut(item, [key, ...rest]));
  else if (value && rest.length > 0) leaveOut(value[key], rest);
  else if (value) delete value[key];
}

function project(document, projection = {}) {
  const copy = overTheWire(document);
  if (Object.values(projection).some(Boolean)) return find([copy], {}, projection).all()[0];
  for (const path of Object.keys(projection)) leaveOut(copy, path.split("."));
  return copy;
}

export function keepInMingo(Model) {
  let documents = [];
  const matching = (filter) => {
    const query = new Query(overTheWire(filter));
    return documents.filter((document) => query.test(document));
  };
  const checkUnique = (document, others) => {
    for (const [keyPattern] of [[{ _id: 1 }], ...Model.schema.indexes().filter(([, { unique }]) => unique)]) {
      const isTwin = (other) =>
        Object.keys(keyPattern).every(
          (key) => document[key] != null && String(other[key]) === String(document[key]),
        );
      if (others.some(isTwin))
        throw Object.assign(new Error("E11000 duplicate key error"), { code: 11_000, keyPattern });
    }
  };
  const insert = (document) => {
    checkUnique(document, documents);
    documents.push(overTheWire(document));
  };
  const remove = (found) => {
    documents = documents.filter((document) => !found.includes(document));
    return { acknowledged: true, deletedCount: found.length };
  };
  const select = (filter, { sort, skip = 0, limit = Infinity, projection } = {}) => {
    const found = sort ? find(matching(filter), {}).sort(sort).all() : matching(filter);
    return found.slice(skip, skip + limit).map((document) => project(document, projection));
  };

  Object.assign(Model.collection, {
    buffer: false,
    find: (filter, options) => cursorOf(select(filter, options)),
    findOne: async (filter, options) => select(filter, options)[0] ?? null,
    countDocuments: async (filter) => matching(filter).length,
    aggregate: (pipeline) => cursorOf(aggregate(documents, overTheWire({ pipeline }).pipeline)),
    insertOne: async (document) => insert(document),
    insertMany: async (given) => given.forEach(insert),
    deleteOne: async (filter) => remove(matching(filter).slice(0, 1)),
    deleteMany: async (filter) => remove(matching(filter)),
    async updateOne(filter, modifier) {
      const [found] = matching(filter);
      if (!found) return { acknowledged: true, matchedCount: 0, modifiedCount: 0 };
      const changed = overTheWire(found);
      update(changed, overTheWire(modifier));
      checkUnique(
        changed,
        documents.filter((other) => other !== found),
      );
      documents[documents.indexOf(found)] = changed;
      return { acknowledged: true, matchedCount: 1, modifiedCount: 1 };
    },
  });
  return Model;
}

// Runs in the browser: puts the library on `window`, with a way to draw a form and bind it.
import * as core from "fieldgate";
import * as forms from "../../src/forms/index.ts";
import { buildModel } from "../support/random-models.js";

function draw({ name, label, type, required, attributes, options, value }) {
  const control = document.createElement(type === "select" || type === "textarea" ? type : "input");
  const all = { name, "aria-label": label, ...(control.localName === "input" && { type }), ...attributes };
  for (const [key, text] of Object.entries(all)) control.setAttribute(key, text === true ? "" : text);
  control.required = required;
  if (options) {
    const offered = attributes.multiple ? options : [{ value: "", label: "" }, ...options];
    const isPicked = (option) => [value].flat().includes(option.value);
    control.append(
      ...offered.map((each) => new Option(each.label, each.value, isPicked(each), isPicked(each))),
    );
  } else if (type === "checkbox") control.defaultChecked = value;
  else control.defaultValue = value;
  return control;
}

function drawForm(interaction, html) {
  document.body.innerHTML = `<form id="form">${html ?? ""}<button>Save</button></form>`;
  const form = document.forms[0];
  if (html === undefined) form.prepend(...forms.describeForm(interaction).map(draw));
  return form;
}

/** A form for `blueprints`, from `html` or else from `describeForm`. With `existing` it updates that record. */
function mount(blueprints, { existing, html, onSubmit, bind = true, ...options } = {}) {
  const Thing = core.model({
    name: "Thing",
    policies: options.policies ?? [core.allow("*")],
    blueprints,
    validators: options.validators,
  });
  const terms = { actor: null, scope: existing ? "update" : "create", unauthorized: "reject" };
  const read = existing && Thing.interact({ actor: null, scope: "read" }).collide(existing).unwrap();
  const asReceived = read && JSON.parse(JSON.stringify(read));
  const interaction = Thing.interact({
    ...terms,
    existing: asReceived,
    draft: true,
    messages: options.messages,
  });

  const form = drawForm(interaction, html);
  const server = Thing.interact({ ...terms, existing });
  Object.assign(window, { form, interaction, server, existing, sent: [] });
  if (!bind) return;
  window.binding = forms.bindForm(form, interaction, {
    onSubmit(value, event) {
      window.sent.push(JSON.parse(JSON.stringify(value)));
      return onSubmit?.(value, event);
    },
  });
}

/** Draws the controls at a path, at the end of the form. */
function addRow(path) {
  window.form.lastElementChild.before(...forms.describeForm(window.interaction, path).map(draw));
}

function removeRow(prefix) {
  for (const control of window.form.querySelectorAll(`[name^="${prefix}"]`)) control.remove();
}

Object.assign(window, core, forms, { buildModel, drawForm, mount, addRow, removeRow });

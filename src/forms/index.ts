export { bindForm, type BindFormOptions, type FormBinding } from "./bind/bind-form.js";
export type { FormProblem } from "./bind/problem.js";
export { blank } from "./blank.js";
export { describeForm } from "./describe-form.js";
export type { FormField } from "./form-field.js";
export { fromFormData } from "./from-form-data.js";

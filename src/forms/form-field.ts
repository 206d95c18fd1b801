/** One control of a form, as plain data. */
export interface FormField {
  /** Its dotted path, such as `links.0.url`: the control's `name`. */
  readonly name: string;
  /** The blueprint's `label`, else the field's name in words. */
  readonly label: string;
  readonly description: string | undefined;
  /** The `type` of an HTML input, or the name of the element to use in its place. */
  readonly type:
    | "text"
    | "email"
    | "url"
    | "password"
    | "tel"
    | "number"
    | "date"
    | "datetime-local"
    | "file"
    | "checkbox"
    | "hidden"
    | "select"
    | "textarea";
  /** The model refuses the form if this is left empty. */
  readonly required: boolean;
  /** HTML attributes under their HTML names, such as `minlength`. `true` is one that takes no value. */
  readonly attributes: Readonly<Record<string, string | number | true>>;
  /** For a `select`. The empty option is not among them. */
  readonly options: readonly { readonly value: Scalar; readonly label: string }[] | undefined;
  /** What the control starts with: for a checkbox whether it is ticked, and for a multiple select a list. */
  readonly value: Scalar | readonly Scalar[];
  /** On the hidden control that heads a list or a dictionary: whether the actor may take rows out of it. */
  readonly removable?: boolean;
}

export type Scalar = string | number | boolean;

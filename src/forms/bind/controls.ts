// What is asked of the DOM about a form's controls.

export type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

const NOT_FILLED_IN = /^(?:submit|button|reset|image|fieldset|output)$/;

/** The controls of a form, in document order, with those that join it by their `form` attribute. */
export function controlsOf(form: HTMLFormElement): Control[] {
  // `form.elements` would be the control, in a form with a field of that name.
  const elements = Reflect.get(Object.getPrototypeOf(form) as HTMLFormElement, "elements", form);
  return (Array.from(elements) as Control[]).filter(
    (element) => "value" in element && !NOT_FILLED_IN.test(element.type),
  );
}

/** By its own attribute, or by a fieldset's. */
export function isEnabled(control: Control): boolean {
  return !control.matches(":disabled");
}

export function isHidden(control: Control): boolean {
  return control.type === "hidden";
}

/** What a box, a radio button or a select offers, and whether each is picked. Undefined for any other control. */
export function picksOf(control: Control): { value: string; picked: boolean }[] | undefined {
  if ("options" in control)
    return Array.from(control.options, ({ value, selected }) => ({ value, picked: selected }));
  const { type, value, checked } = control as HTMLInputElement;
  return type === "checkbox" || type === "radio" ? [{ value, picked: checked }] : undefined;
}

/** The texts that a control would send. */
export function textsOf(control: Control): string[] {
  return picksOf(control)?.flatMap(({ value, picked }) => (picked ? value : [])) ?? [control.value];
}

/** Whether a control is free of variants, or the select that it is tied to has chosen its own. */
export function isInChosenVariant(control: Control, controls: readonly Control[]): boolean {
  const { variant, variantOf } = control.dataset;
  return (
    variantOf === undefined ||
    controls.some(
      (chooser) =>
        chooser.name === variantOf &&
        chooser !== control &&
        textsOf(chooser).includes(variant!) &&
        isInChosenVariant(chooser, controls),
    )
  );
}

/** Enables the controls of each poly's chosen variant, and disables the rest. */
export function followVariants(form: HTMLFormElement): void {
  const controls = controlsOf(form);
  for (const control of controls) {
    if (control.dataset.variantOf !== undefined) control.disabled = !isInChosenVariant(control, controls);
  }
}

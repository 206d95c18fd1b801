import { standardSchemaResolver } from "@hookform/resolvers/standard-schema";
import type { Issue } from "fieldgate";
import { blank, describeForm } from "fieldgate/forms";
import { type ReactNode, useState } from "react";
import { createRoot } from "react-dom/client";
import { useForm } from "react-hook-form";
import { actorAt, Booking } from "./model.js";

const booking = Booking.interact({ actor: actorAt(location.href), scope: "create", draft: true });
const defaultValues = blank(booking);
const fields = describeForm(booking);

type Name = keyof typeof defaultValues;

function BookingForm(): ReactNode {
  const [booked, setBooked] = useState<string>();
  const { register, handleSubmit, setError, formState } = useForm({
    resolver: standardSchemaResolver(booking),
    defaultValues,
    mode: "onTouched",
  });

  // `value` is converted and typed by the model: `value.seats` is a number.
  const submit = handleSubmit(async (value) => {
    setBooked(undefined);
    const request = {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(value),
    };
    const response = await fetch(`/bookings${location.search}`, request).catch(() => undefined);
    if (response?.ok) return setBooked(JSON.stringify(await response.json(), undefined, 2));
    if (response?.status !== 422) return setError("root", { message: "The booking could not be sent." });
    const { errors } = (await response.json()) as { errors: Issue[] };
    for (const { path, message } of errors)
      setError(path.join(".") as Name, { message }, { shouldFocus: true });
  });

  return (
    <form noValidate onSubmit={(event) => void submit(event)}>
      {fields.map(({ name, label, type, required, options }) => {
        const error = formState.errors[name as Name];
        const common = {
          ...register(name as Name),
          id: name,
          required,
          "aria-invalid": error !== undefined,
          "aria-describedby": `${name}-issue`,
        };
        return (
          <div key={name}>
            <label htmlFor={name}>{label}</label>
            {options ? (
              <select {...common}>
                {options.map((option) => (
                  <option key={option.label} value={String(option.value)}>
                    {option.label}
                  </option>
                ))}
              </select>
            ) : (
              <input type={type} {...common} />
            )}
            <p id={`${name}-issue`} className="issue">
              {error && `${label} ${error.message}`}
            </p>
          </div>
        );
      })}
      <p className="issue" role="alert">
        {formState.errors.root?.message}
      </p>
      <button disabled={formState.isSubmitting}>Book</button>
      <pre role="status">{booked}</pre>
    </form>
  );
}

createRoot(document.getElementById("root")!).render(<BookingForm />);

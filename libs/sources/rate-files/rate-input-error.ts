import { Refusal } from '#domain/records';

/** Why some rates cannot be read. The message is meant for whoever sent them. */
export class RateInputError extends Error {}

/** `subject` names the value's place, and starts the message if it was refused. */
export function required<Value>(subject: string, value: Value | Refusal): Value {
  if (value instanceof Refusal) throw new RateInputError(`${subject} ${value.reason}`);
  return value;
}

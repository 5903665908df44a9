/** The smallest value that an OpenAPI schema allows, with `text` wherever any text will do. */
export function leastValue(schema, text, document) {
  const inner = schema.$ref
    ? document.components.schemas[schema.$ref.split('/').at(-1)]
    : (schema.allOf ?? schema.oneOf ?? schema.anyOf)?.[0];
  if (inner) return leastValue(inner, text, document);
  if (schema.enum) return schema.enum[0];
  if (schema.type === 'array') return [leastValue(schema.items, text, document)];
  if (schema.type === 'string')
    return { email: 'some@example.com', 'date-time': '2030-01-01T00:00:00Z' }[schema.format] ?? text;
  if (schema.type === 'boolean') return true;
  if (schema.type === 'integer' || schema.type === 'number') return Math.max(schema.minimum ?? 1, 1);
  return Object.fromEntries(
    (schema.required ?? []).map((name) => [name, leastValue(schema.properties[name], text, document)]),
  );
}

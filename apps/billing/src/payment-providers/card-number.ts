/** Whether the whole text is 13 to 19 digits, spaces and dashes aside, that pass the Luhn check. */
export function looksLikeCardNumber(text: string): boolean {
  const digits = text.replace(/[\s\p{Pd}]/gu, '');
  if (!/^\d{13,19}$/.test(digits)) return false;
  const sum = [...digits].reverse().reduce((total, digit, place) => {
    const value = Number(digit) * (place % 2 === 0 ? 1 : 2);
    return total + (value > 9 ? value - 9 : value);
  }, 0);
  return sum % 10 === 0;
}

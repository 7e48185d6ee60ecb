/** The tag changes nothing, but has formatters and editors treat the text as CSS. */
export const css = String.raw;

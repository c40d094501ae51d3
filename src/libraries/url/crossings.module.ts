/** The guest's half of how these classes cross the border. The host's is src/sandbox/marshal/web-classes.ts. */

export const URLCrossing = {
  pack: (url: URL) => url.href,
  unpack: (href: string) => new URL(href),
};

export const URLSearchParamsCrossing = {
  pack: (params: URLSearchParams) => `${params}`,
  unpack: (text: string) => new URLSearchParams(text),
};

/** A `Cache-Control` header that was meant for every route, narrowed to keep one actor's view out of shared caches. */
export function privateCacheControl(appWide: string | undefined): string {
  if (appWide === undefined) return "private";
  const directives = appWide.split(",").map((each) => each.trim());
  if (directives.some((each) => /^(?:private|no-store)$/i.test(each))) return appWide;
  return ["private", ...directives.filter((each) => !/^(?:public|s-maxage)/i.test(each))].join(", ");
}

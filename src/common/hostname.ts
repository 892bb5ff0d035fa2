/** A URL's hostname without the brackets that it puts around an IPv6 address. */
export const bareHost = (hostname: string) => hostname.replace(/^\[|\]$/g, "");

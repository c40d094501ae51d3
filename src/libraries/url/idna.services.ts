/** Unicode's IDNA mapping and Punycode, from the host. Undefined if the domain is not valid. */
export declare function encodeDomain(domain: string): string | undefined;

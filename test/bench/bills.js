const VENDORS = Array.from({ length: 40 }, (_, number) => `Vendor ${number}`);

/** About 390 bytes of JSON. Whatever their `total`, there are a thousand a year. */
export function billOf(number, total = 10_000) {
  return {
    vendor: VENDORS[number % VENDORS.length],
    vendorRef: `INV-${(number * 7919) % 1_000_003}`,
    date: new Date(Date.UTC(2015, 0, 1 + ((number * 37) % (total * 0.365))))
      .toISOString()
      .slice(0, 10),
    amount: ((number * 131) % 20_000) / 100,
    currency: 'EUR',
    status: 'completed',
    title: `Monthly statement number ${number} for the account`,
    items: [1, 2, 3].map((line) => ({
      name: `Article ${(number * line) % 977} of the catalogue`,
      quantity: line,
      amount: line * 2.5,
    })),
  };
}

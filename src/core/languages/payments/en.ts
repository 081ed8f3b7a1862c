import type { PaymentWords } from '../schema/payment-words.ts';

export const en: PaymentWords = {
  names: {
    banking: `payment, payments, paid, pay, purchase, card, debit, credit, direct, dd, ddr, so,
      standing, order, transfer, tfr, faster, fp, fpo, bacs, chaps, ach, pos, eftpos,
      visa, mastercard, maestro, amex, contactless, recurring, bill, billing, invoice,
      inv, ref, reference, refund, sepa, sct, sdd, checkcard, authorized, on, to, from,
      no, nr, web, ppd, autopay, bpay, paypal, pp, sq, sumup, zettle, iz, izettle, stripe,
      paddle, klarna, mollie, adyen, gocardless, gc, tst, sp`,
    filler: `dr, mr, mrs, prof, sons, business, distribution, dac,
      the, and, of, for, www, com, net, org, io, eu, uk, us, usa, gb, ie, lu, europe,
      european, emea, international, intl, global, worldwide, national, british, american,
      canadian, australian, ireland, america, canada, australia, luxembourg, london,
      group, holding, holdings, service, services, online, shop, store, stores, systems,
      solutions, technologies, technology, tech, software, labs, digital, communications,
      operations, platforms, partners, associates, retail, sales, new, first, general,
      united, royal, city, north, south, east, west`,
    trades: `hotel, hotels, inn, restaurant, cafe, coffee, bar, pub, bakery, kitchen, pizza,
      taxi, taxis, cab, cabs, air, airline, airlines, airways, rail, railway, railways,
      train, trains, travel, parking, garage, auto, motors, bank, insurance, energy,
      power, electric, gas, water, telecom, mobile, post, mail, office, supplies, print,
      printing, design, studio, media, consulting, accounting, accountants, legal, law,
      dental, pharmacy, health, fitness, gym, market, books, cloud, hosting, council,
      property, coworking`,
  },
};

// How much a label speaks for a value being a bill's date, total or number.

import { anyOf, choice, INVOICES, ORDERS, RECEIPTS } from '../../shared/words.ts';
import type { ValueKind } from './find-values.ts';

const NUMBER =
  'no?s?, nr, num, number, numero, *nummer, id, ref, *referen*, rif, riferimento, kenmerk, code, codi[cg][eo], folio';
const TAX =
  'vat, tax(?:es)?, gst, hst, tva, tps, tvq, mw ?st, ust, *steuer, iva, btw, impuestos?, impost[aeo]s?';

/** The first pattern that matches gives the weight. */
const WEIGHTS: Record<ValueKind, [RegExp, number][]> = {
  date: [
    [
      anyOf(`due, overdue, pay(?:able)? (?:by|before|until), deadline, expir*, renew*, next, until, valid*, gultig, geldig,
        echeance(?! du), limite, avant, a (?:payer|regler), exigib*, prochaine?, *fallig*, zahlbar, zahlungsziel, bis
        venc*, hasta, ate, scad*, entro, verval*, uiterlijk*, uiterste, (?:betalen|betaal) voor`),
      -4,
    ],
    [
      anyOf(`deliver*, ship*, arriv*, dispatched, return*, livr*, expedi(?:ee?|tion), *liefer*, versand*, zugestellt
        entreg*, envi[ao]*, consegn*, spedi*, bezorg*, geleverd, lever*, period*, *zeitraum, periodo, cycle
        travel, departure, check in, check out, voyage, depart, reise*, viaje, viaggio, partenza, soggiorno
        viagem, updated, reading, releve, start, end, from, competen*`),
      -3,
    ],
    [
      anyOf(`paid, payment, debited, collected, payee?, paiement, prelev*, reglee?, reglement, bezahlt, zahl*, abbuchung*
        abgebucht, pag[aoh]*, cobr*, cargo, addebit*, debito, betaal*, incasso*, afgeschreven`),
      -2,
    ],
    [
      anyOf(`issued?, billed, billing, invoiced?, placed, ordered, booked, purchased, created, raised, emis*, emit*
        emess[ao], etabli*, editee?, factur*, factuur*, rechnungs*, ausge*, ausstell*, erstell*, beleg*, bestel*
        expedicion, realizad[ao], effettuat[ao], passee, ${INVOICES}, ${ORDERS}`),
      3,
    ],
    [anyOf('date, dated, *datum, fecha, data, vom, du, del'), 1],
  ],
  amount: [
    [
      anyOf('includes, of which, dont, davon, enthalt*, darin, incluye, inclui, di cui, waarvan'),
      -4,
    ],
    [
      anyOf(`balance, outstanding, remaining, owing, owed, unpaid, open, solde, reste, restante?, offen*, rest*
        saldo, pendiente, residuo, openstaand*, em (?:aberto|divida|falta), pendente, ausstehend*`),
      -4,
    ],
    [
      anyOf(`extras?, additional, other, sub ?tota*, sous total, zwischensumme, net(?! a payer), net+o*, ht, hors, exc?l*, ex, exkl*, before, ohne
        zzgl, sin, senza, esclusa, sem, s iva, base, imponibile, imponible`),
      -2,
    ],
    [
      anyOf(
        `ttc, brut*, gross, incl, including, inclusi[ev]*, inclu[is]*, comprise?s?, compres[ao], inc, inkl*, ivato, (?:con|com|c|with) (?:vat|tax|iva), grand total`,
      ),
      3,
    ],
    [
      anyOf(`${TAX}, shipping, delivery, postage, livraison, port, versand*, envio, spedizione, verzend*, frete, portes
        discount, sav(?:ed|ings?), remise, rabatt, descuento, sconto, korting, desconto, tip, unit*, each, rate
        points, usage, consum*, conso*, verbrauch, verbruik, k ?wh, qty, quantity, deposit, acompte, refunded`),
      -4,
    ],
    [
      anyOf(
        'due, to pay, a payer, du, zu zahlen, zahlbetrag, te betalen, a pagar, da pagare, dovuto',
      ),
      1,
    ],
    [
      anyOf(
        'paid, paye, regle, bezahlt, gezahlt, pagado, pagato, pago, betaald, payments?, credits?',
      ),
      0.5,
    ],
    [anyOf('tota*, gesamt*, *summe, rechnungsbetrag, endbetrag, factuurbedrag'), 3],
    [
      anyOf(
        'amount, amt, charges?, charged, billed, montant, *betrag, import[eo], monto, *bedrag, valor, montante',
      ),
      2,
    ],
    [anyOf('price, cost, fare, premium, prix, preis, precio, prezzo, prijs, preco'), 1],
  ],
  reference: [
    [
      anyOf(`customer, client*, kunde*, klant*, account, compte, *konto*, cuenta, contra[ct]*, vertrag*, polic[ey], poliz*
        polis*, apolice, versicherungs*, meter, compteur, zahler*, pod, pdr, cups, track*, suivi, sendung*, phone, tel*
        mobile, line, ligne, card, carte, karte, tarjeta, carta, cartao, ending, visa, mastercard, iban, po
        purchase order, qty, quantit*, items?, sku, artikel*, usage, conso*, consum*, verbr*, k ?wh, plate, matricula, vat
        nif, period*, *zeitraum, year, jahr, annee, anno, description, beschreibung, omschrijving, descri*`),
      -4,
    ],
    [anyOf(`${INVOICES}, ${RECEIPTS}, rechnungs*, factuur*, beleg*, do[ck]ument*`), 4],
    [
      anyOf(
        `${ORDERS}, bestel*, auftrags*, booking, reservation, buchung*, reserva, prenotazione, confirmation`,
      ),
      3,
    ],
    [anyOf(NUMBER), 2],
  ],
};

export const ONLY_TAX: RegExp = new RegExp(`^(?:(?:de|di|of|in) )?${choice(TAX)}$`);

export function weightOf(kind: ValueKind, words: string): number {
  return WEIGHTS[kind].find(([pattern]) => pattern.test(words))?.[1] ?? 0;
}

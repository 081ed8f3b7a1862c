import type { PaymentWords } from '../schema/payment-words.ts';

export const de: PaymentWords = {
  names: {
    banking: `lastschrift, basislastschrift, folgelastschrift, überweisung, dauerauftrag,
      kartenzahlung, karte, girocard, ec, zahlung, gutschrift, erstattung, rechnung, re,
      rg, rnr, kd, kdnr, kundennummer, mandatsreferenz, eref, mref, svwz, cred, einkauf,
      ihr, bei, vom, sagt, danke, twint, lsv`,
    filler: `partner, söhne, mbb, inh,
      der, die, das, und, für, deutsche, deutscher, deutsches, deutschland, germany,
      österreich, austria, schweiz, swiss, schweizerische, berlin, berliner, hamburg,
      münchen, köln, wien, wiener, zürich, gruppe, vertrieb, gesellschaft`,
    trades: `bahn, stadtwerke, bäckerei, apotheke, gasthof, tankstelle, autohaus, versicherung,
      versicherungen, sparkasse, strom, bau, büro, bürobedarf, druck, druckerei, kanzlei,
      steuerberater, steuerberatung, praxis, verlag, markt, elektro`,
  },
};

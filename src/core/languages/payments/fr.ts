import type { PaymentWords } from '../schema/payment-words.ts';

export const fr: PaymentWords = {
  names: {
    banking: `prlv, prelevement, prélèvement, vir, virement, cb, carte, paiement, achat, facture,
      fact, échéance, ech, mandat, rum, remboursement, avoir, inst, emis, recu, pour, par,
      motif`,
    filler: `associés, frères, fils, cie,
      le, la, les, de, du, des, et, france, français, française, paris, suisse, belgique,
      groupe, compagnie, société, ets, établissements, boutique, cabinet, agence, maison,
      clients`,
    trades: `hôtel, boulangerie, brasserie, pharmacie, librairie, papeterie, imprimerie, banque,
      assurance, assurances, mutuelle, énergie, énergies, électricité, gaz, eau, eaux,
      poste, transports, voyages, conseil, bureau, atelier`,
  },
};

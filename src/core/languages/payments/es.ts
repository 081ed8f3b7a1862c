import type { PaymentWords } from '../schema/payment-words.ts';

export const es: PaymentWords = {
  names: {
    banking: `recibo, adeudo, compra, tarjeta, tarj, pago, transferencia, transf, factura, fra,
      devolución, domiciliación, bizum, en, favor, concepto`,
    filler: `el, los, las, del, y, españa, spain, méxico, madrid, barcelona, grupo, tienda,
      servicios, clientes, comercial`,
    trades: `restaurante, farmacia, panadería, librería, papelería, banco, seguros, energía,
      agua, aguas, gestoría, asesoría, taller, viajes`,
  },
};

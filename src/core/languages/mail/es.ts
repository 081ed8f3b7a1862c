import type { MailWords } from '../schema/mail-words.ts';

export const es: MailWords = {
  subjects: {
    invoice: 'factura*',
    refund: 'nota de crédito, reembolso',
    receipt: 'recibo, comprobante',
    purchase: 'pedido, compra, pago, viaje, reserva, suscripción',
    noBill: `presupuesto, cotización, recordatorio, vencid[ao], rechazado, fallido,
      próxim[ao], has recibido {dinero|un pago}`,
    news: 'enviado, envío, en camino, entregado, carrito, oferta(s), boletín, rebajas',
    ready: 'disponible, está lista',
    paymentReceived: 'pago recibido, recibido {tu|su} pago',
  },
  headers: {
    from: 'de',
    date: 'fecha, enviado( el)',
    subject: 'asunto',
    other: 'para, responder a',
    prefixes: 'rv',
  },
};

// libqic's arithmetic coders: one without division, and one without multiplication.
//
// The rules at the top of qic/packet.h hold here too, and its status codes.

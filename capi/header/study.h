// libqic's material for study, which no codec needs.
//
// The rules at the top of qic/packet.h hold here too, and its status codes.

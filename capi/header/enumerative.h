// libqic's enumerative coders: tables of quantized counts, and the index of a bit string, of
// digits, a permutation, a tree or a constrained path, alone or as an item of a packet.
//
// The rules at the top of qic/packet.h hold here too, and its status codes.

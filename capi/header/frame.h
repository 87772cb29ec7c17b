// libqic's frames: compressed buffers and files that describe and check themselves.
//
// The rules at the top of qic/packet.h hold here too, and its status codes and options.

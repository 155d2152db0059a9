# A data center on SOAP::Lite, in the style of ADS's toolkit: positional
# arguments in, an rpc/encoded array of hashes out.
# Usage: perl center.pl HOLDINGS.tsv
use strict;
use warnings;
use SOAP::Transport::HTTP;

my %url;
open my $table, '<', $ARGV[0] or die "$ARGV[0]: $!";
while (<$table>) {
    chomp;
    my ($id, $url) = split /\t/;
    $url{$id} = $url;
}

package DataVerifier;

sub verify {
    my ($class, @ids) = @_;
    # Backwards, so that a client which goes by position is found out.
    return [
        map {
            utf8::encode($_) if utf8::is_utf8($_);
            +{ input => $_, url => $url{$_}, result => exists $url{$_} ? 1 : /malformed/ ? 0 : -1 };
        } reverse @ids
    ];
}

package main;

# SOAP::Lite's own daemon, which attends to one connection at a time.
my $server = SOAP::Transport::HTTP::Daemon->new(LocalAddr => '127.0.0.1', LocalPort => 0)->dispatch_to('DataVerifier');
$| = 1;
print 'listening address=127.0.0.1:', $server->sockport, "\n";
$server->handle;

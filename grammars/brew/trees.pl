% The sentences of corpus.pl, as trees of pcfg.pl.

s, left:np_pl, right:vp_pl.      % buses stop
s, left:np_pl, right:vp_pl.      % buses stop
s, left:np_pl, right:vp_pl.      % buses stop
s, left:np_sing, right:vp_sing.  % bus stops
s, left:np_sing, right:vp_sing.  % bus stops

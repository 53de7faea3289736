% The paper's context-free grammar. A category's subtypes are its rules, so a model
% of this signature that starts at s and has no re-entrancy is exactly a PCFG:
%
%   s -> np vp    np -> np_sing | np_pl    vp -> vp_sing | vp_pl
%   np_sing -> bus    np_pl -> buses    vp_sing -> stops    vp_pl -> stop

bot sub [s, np, vp].
  s intro [left:np, right:vp].
  np sub [np_sing, np_pl].
  vp sub [vp_sing, vp_pl].

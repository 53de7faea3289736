% Three plural and two singular sentences. The subject and the verb share their number.

sentence, left:(np, num:(N, pl)), right:(vp, num:N).    % buses stop
sentence, left:(np, num:(N, pl)), right:(vp, num:N).    % buses stop
sentence, left:(np, num:(N, pl)), right:(vp, num:N).    % buses stop
sentence, left:(np, num:(N, sing)), right:(vp, num:N).  % bus stops
sentence, left:(np, num:(N, sing)), right:(vp, num:N).  % bus stops

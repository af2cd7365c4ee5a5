(* No strategy prevails under fair chance against a spoiler of the game with gadgets.

   The strategy plays against the spoiler, and the proof makes the controller's choices within each gadget. When the
   spoiler names the even priority l, the controller insists on picking the outcome if some edge of the coin has been
   taken less often than a priority below l has been met. It then takes the edge that has been taken least.

   The run in the game with gadgets has an odd least priority r. Insisting shows r only as often as the play itself
   meets r or less, so r is the play's least priority too. From some point on l is above r, so an edge that is starved
   makes the controller insist, and then take it. The play is thus fair and odd. The strategy need not be finite. *)
From Megcert Require Export Spoilers Shape.
From Megcert Require Import Flattening Tallies.

Fixpoint cheapest {A} (cost : A -> Z) (default : A) (l : list A) :=
  match l with
  | [] => default
  | [a] => a
  | a :: rest => let b := cheapest cost default rest in if cost a <=? cost b then a else b
  end.
Lemma cheapest_spec {A} (cost : A -> Z) default l : forall a, In a l ->
  In (cheapest cost default l) l /\ cost (cheapest cost default l) <= cost a.
Proof.
  induction l as [|b [|c l] IH]; [easy|intros a [<-|[]]; simpl; intuition lia|]. intros a I.
  change (cheapest _ _ _) with (let m := cheapest cost default (c :: l) in if cost b <=? cost m then b else m).
  destruct (IH c (or_introl eq_refl)) as [M _]. cbv zeta.
  destruct (_ <=? _) eqn:?; (split; [now left + right|]); destruct I as [<-|[_ ?]%IH]; lia.
Qed.

Section Fairness.
  Variables (g h : game) (original : Z -> Z) (tosses : Z -> bool) (options : Z -> option (Z * Z)).
  Variables (q : question) (any : choice) (o : spoiler).
  Hypotheses (Sane : sane_game g) (Shaped : shaped g h original tosses options) (Spoils : spoils h q any o).
  Local Notation advance := (advance h q any o).
  Local Notation leads := (leads h q any o).
  Local Notation shown a := (priority h (stands o a)).

  (* The spoiler is at the state [v] of its game, with the levels [x]. *)
  Let is_at (a : spot) v (x : levels) :=
    keeps o a /\ stands o a = v /\ forall d, (d < stores g)%nat -> snd a d = x d.

  Lemma same_terms : cap h q any = cap g q any /\ cut h q any = cut g q any /\ refill h q any = refill g q any.
  Proof. unfold cut, refill, cap. now rewrite (proj1 (proj2 Shaped)). Qed.
  Lemma safe_there x y : (forall d, (d < stores g)%nat -> y d = x d) -> safe g q any x -> safe h q any y.
  Proof. intros Same Safe d. rewrite (proj1 Shaped), (proj1 same_terms). intros D. rewrite Same; auto. Qed.
  Lemma at_alive a v x : is_at a v x -> safe g q any x -> alive h q any o a.
  Proof. intros (? & _ & ?) ?. split; [easy|now apply (safe_there x)]. Qed.

  Lemma free_step a v x e : is_at a v x -> safe g q any x -> In e (permits o a) -> is_free h e ->
    leads a (advance a e) /\ is_at (advance a e) (target h e) x.
  Proof.
    intros At Safe Permits Free. pose proof (at_alive _ _ _ At Safe) as Alive. split; [split; eauto|].
    destruct (permits_legally _ _ _ _ Spoils a e Alive Permits) as (_ & Range & Goes). rewrite (proj1 Shaped) in Range.
    assert (Same : forall d, (d < stores g)%nat -> snd (advance a e) d = x d).
    { intros d D. destruct (Free q d) as (? & ? & Refills), (Safe d D) as [_ Top]. specialize (Range d D). simpl.
      rewrite Refills, (proj1 (proj2 same_terms)), (proj2 (proj2 At) d D). unfold cut.
      destruct (cap g q any d); [specialize (Top _ eq_refl); destruct (overflows g d)|]; lia. }
    now destruct (Goes (safe_there _ _ Same Safe)).
  Qed.

  (** * Through a gadget, up to the branch from which the outcome is picked *)

  Definition approach (insists : Z -> bool) (a : spot) : list spot * spot :=
    if tosses (stands o a) then
      let b := advance a (hd 0 (permits o a)) in
      match options (stands o b) with
      | None => ([b], b)
      | Some (insist, yield) =>
          let c := advance b (if insists (priority h (target h yield)) then insist else yield) in ([b; c], c)
      end
    else ([], a).

  Lemma approach_spec insists a v x : is_at a v x -> within (states g) v -> safe g q any x ->
    let (path, b) := approach insists a in
    let picks_itself := owner h (stands o b) = Controller in
    is_at b (stands o b) x /\ branch g h original v (stands o b) /\ (owner g v = Controller -> picks_itself) /\
    (forall z, leads b z -> chain leads a path z) /\
    In b (a :: path) /\ (forall z, In z (a :: path) -> shown z = priority g v \/ z = b) /\
    (shown b = priority g v \/ Z.even (shown b) = true \/
     owner g v = Opponent /\ picks_itself /\ insists (shown b + 1) = true) /\
    (shown b = priority g v /\ needs_no_gadget g v \/ picks_itself \/ shown b = 0 \/
     Z.even (shown b) = true /\ insists (shown b) = false).
  Proof.
    intros At V Safe. destruct (proj2 (proj2 Shaped) v V) as (_ & Priority & Owner & Gadget).
    pose proof (at_alive _ _ _ At Safe) as Alive. pose proof (proj1 (proj2 At)) as Stands. unfold approach.
    rewrite Stands. destruct (tosses v); cycle 1.
    { cbv zeta. rewrite Stands, Owner. simpl. intuition. }
    destruct Gadget as [Coin Offers]. assert (Permits : In (hd 0 (permits o a)) (permits o a)).
    { destruct (permits_enough _ _ _ _ Spoils a Alive) as [Own _]. rewrite Stands, Owner in Own.
      destruct (permits o a); [now destruct Own|now left]. }
    destruct (permits_legally _ _ _ _ Spoils a _ Alive Permits) as [Leaves _]. rewrite Stands in Leaves.
    destruct (Offers _ Leaves) as [Free Offer], (free_step _ _ _ _ At Safe Permits Free) as [Leads At'].
    set (b := advance a _) in *. clearbody b.
    pose proof (proj1 (proj2 At')) as There. rewrite <- There in Offer, At'. cbv zeta.
    rewrite <- Stands in Priority at 1. rewrite Coin. unfold offer, is_controllers in Offer.
    clear Offers Leaves Free Permits Alive At Owner Coin Stands There.
    destruct (options _) as [[insist yield]|]; cycle 1.
    { destruct Offer as [? Shown]. do 3 (split; [easy|]). simpl. split; [auto|]. split; [auto|].
      split; [intros z [<-|[<-|[]]]; auto|]. destruct Shown as [->|[]]; auto. }
    destruct Offer as ([Own Shown] & Both & Own' & Even & Below). set (e := if insists _ then _ else _).
    destruct (Both e) as (Leaves & Free & Branch); [unfold e; destruct (insists _); simpl; auto|].
    destruct (proj2 (permits_enough _ _ _ _ Spoils b (at_alive _ _ _ At' Safe)) ltac:(congruence) e Leaves)
      as (? & Permits & ->).
    destruct (free_step _ _ _ _ At' Safe Permits Free) as [Leads' At'']. set (c := advance b e) in *. clearbody c.
    rewrite (proj1 (proj2 At'')). do 3 (split; [easy|]). simpl. split; [auto|]. split; [auto|].
    split; [intros z [<-|[<-|[<-|[]]]]; auto|]. unfold e. destruct (insists _) eqn:Insists; [rewrite Below|]; auto 6.
  Qed.

  (** * The play *)

  Variables (s : strategy) (root : place s) (start : levels) (first : spot).
  Variables (kinds : Z) (kind : list (turn (place s)) -> Z).
  Hypotheses (Side : side s = Controller) (Wins : controller_prevails g q any s root start (fun _ => 0)).
  Local Notation state := (state_after s root).
  Local Notation x := (level g q any start).

  Let uses past e := taken s kinds kind (sort s kinds kind past) e past.
  Let insists past l :=
    existsb (fun e => (source g e =? state past) && (uses past e <? lows g s root l past)) (upto (edges g)).
  Let branch_at past a := snd (approach (insists past) a).
  (* The edges of the branch that both sides allow, each with the strategy's move. *)
  Let agreed past b := filter (fun '(copy, m) => original copy =? fst m)
                              (list_prod (permits o b) (moves s (here s root past) (x past))).
  Let outcome past b := cheapest (fun '(_, m) => uses past (fst m)) (0, (0, root)) (agreed past b).
  Let turn_at past b :=
    let (copy, m) := outcome past b in {| edge := fst m;  next := snd m;  amount := picks o b copy |}.
  Let good past a :=
    possible g q any s root start past /\ within (states g) (state past) /\ is_at a (state past) (x past).

  Lemma outcome_spec past b : possible g q any s root start past -> within (states g) (state past) ->
    is_at b (stands o b) (x past) -> branch g h original (state past) (stands o b) ->
    (owner g (state past) = Controller -> owner h (stands o b) = Controller) ->
    let t := turn_at past b in
    let a := advance b (fst (outcome past b)) in
    leads b a /\ good (t :: past) a /\
    (owner g (state past) = Opponent -> owner h (stands o b) = Controller ->
     forall e, leaves g (state past) e -> uses past (edge t) <= uses past e).
  Proof.
    intros P V At [Copies Copied] Owner. destruct (proj1 Wins _ P) as (Safe & Ready & _).
    pose proof (reads_exactly _ _ _ _ Sane Safe) as Reads. pose proof (at_alive _ _ _ At Safe) as Alive.
    destruct (Ready _ Reads) as (Legal & Own & Rival), (permits_enough _ _ _ _ Spoils b Alive) as [Own' Rival'].
    rewrite Side in *. assert (Agreed : forall copy m, In (copy, m) (agreed past b) <->
      (In copy (permits o b) /\ In m (moves s (here s root past) (x past))) /\ original copy = fst m).
    { intros. unfold agreed. now rewrite filter_In, in_prod_iff, Z.eqb_eq. }
    assert (All : owner h (stands o b) = Controller -> forall e p, In (e, p) (moves s (here s root past) (x past)) ->
      exists copy, In (copy, (e, p)) (agreed past b)).
    { intros O e p M. destruct (Copied e (proj1 (Legal e p M))) as (copy & L & ?).
      destruct (Rival' ltac:(congruence) _ L) as (? & ? & ->). exists copy. now apply Agreed. }
    assert (exists some, In some (agreed past b)) as [some Some].
    { destruct (owner g _).
      - destruct (moves s _ _) as [|[e p] ?]; [now destruct Own|]. destruct (All (Owner eq_refl) e p); simpl; eauto.
      - assert (exists copy, In copy (permits o b)) as [copy Permits].
        { destruct (owner h _); [|destruct (permits o b); [now destruct Own'|eexists; now left]].
          destruct (proj1 (proj2 (proj2 (proj2 Sane)) _ V)) as (e & (copy & L & _)%Copied).
          destruct (Rival' ltac:(easy) _ L) as (? & ? & _). eauto. }
        destruct (permits_legally _ _ _ _ Spoils b _ Alive Permits) as [[L _]%Copies _].
        destruct (Rival ltac:(easy) _ L) as [p M]. exists (copy, (original copy, p)). now apply Agreed. }
    pose proof (cheapest_spec (fun '(_, m) => uses past (fst m)) (0, (0, root)) (agreed past b)) as Cheapest.
    fold (outcome past b) in Cheapest. unfold turn_at. destruct (outcome past b) as [copy [e p]]. cbn [fst snd edge].
    destruct (Cheapest _ Some) as [[[Permits M] E]%Agreed _]. simpl in E. subst e. set (t := {| edge := _ |}).
    destruct (permits_legally _ _ _ _ Spoils b _ Alive Permits) as ([[W _] [Target Weighs]]%Copies & Range & Goes).
    rewrite (proj1 Shaped) in Range. split; [split; eauto|]. split; cycle 1.
    { intros O O' e [u (? & ?%Cheapest)%(All O')]%Rival; [easy|congruence]. }
    assert (P' : possible g q any s root start (t :: past)).
    { do 2 (split; [easy|]). split; [eauto|]. intros d D. rewrite Side. simpl.
      destruct (Weighs q d) as (<- & <- & _). auto. }
    assert (Same : forall d, (d < stores g)%nat -> snd (advance b copy) d = x (t :: past) d).
    { intros d D. simpl. destruct same_terms as (_ & -> & ->), (Weighs q d) as (_ & _ & ->).
      now rewrite (proj2 (proj2 At) d D). }
    destruct (Goes (safe_there _ _ Same (proj1 (proj1 Wins _ P')))) as [? Stands]. split; [easy|].
    change (state (t :: past)) with (sits s p). rewrite (proj2 (Legal _ _ M)). split; [now apply Sane|].
    rewrite <- Target. easy.
  Qed.

  Let stage := nat_rect _ ([], first) (fun _ '(past, a) =>
    let b := branch_at past a in (turn_at past b :: past, advance b (fst (outcome past b)))).
  Let play i := let (past, a) := stage i in turn_at past (branch_at past a).
  Let path i := let (past, a) := stage i in fst (approach (insists past) a).
  Let seen i := let (past, a) := stage i in shown (branch_at past a).
  Local Notation past := (past_of play).
  Local Notation p i := (priority g (state (past i))).

  Hypotheses (Root : within (states g) (sits s root)) (First : is_at first (sits s root) (x (@nil (turn (place s))))).

  Lemma stage_is_good i : exists a, stage i = (past i, a) /\ good (past i) a.
  Proof.
    induction i as [|i (a & Stage & P & V & At)]; [now exists first|]. cbn [past_of]. unfold play at 1 3. simpl stage.
    rewrite Stage. eexists. split; [reflexivity|]. unfold branch_at.
    pose proof (approach_spec (insists (past i)) a _ _ At V (proj1 (proj1 Wins _ P))) as Approach.
    destruct (approach _ a) as [? b]. apply outcome_spec; (easy || apply Approach).
  Qed.

  Lemma stage_spec i :
    chain leads (snd (stage i)) (path i) (snd (stage (S i))) /\
    (forall m, (exists z, In z (snd (stage i) :: path i) /\ shown z = m) <-> p i = m \/ seen i = m) /\
    (seen i = p i \/ Z.even (seen i) = true \/ uses (past i) (edge (play i)) < lows g s root (seen i + 1) (past i)) /\
    forall e, coin g (source g e) = true -> leaves g (state (past i)) e ->
      all_even g \/ seen i = 0 \/ uses (past i) (edge (play i)) <= uses (past i) e \/
      Z.even (seen i) = true /\ lows g s root (seen i) (past i) <= uses (past i) e.
  Proof.
    destruct (stage_is_good i) as (a & Stage & P & V & At). set (now := past i) in *. unfold play, path, seen.
    simpl stage. rewrite Stage. unfold branch_at. cbn [snd].
    pose proof (approach_spec (insists now) a _ _ At V (proj1 (proj1 Wins _ P))) as Approach.
    destruct (approach _ a) as [way b] eqn:Way.
    destruct Approach as (At' & Branch & Owner & Chain & B & Shown & Paid & Turn).
    destruct (outcome_spec now b P V At' Branch Owner) as (Leads & [P' _] & Least). cbn [fst snd].
    assert (Insists : forall l, insists now l = true <->
      exists e, leaves g (state now) e /\ uses now e < lows g s root l now).
    { intros l. unfold insists, leaves. rewrite existsb_exists. setoid_rewrite in_upto. setoid_rewrite andb_true_iff.
      setoid_rewrite Z.eqb_eq. setoid_rewrite Z.ltb_lt. split; intros [e ?]; exists e; tauto. }
    split; [auto|]. split; [|split].
    - intros m. split; [intros (z & [?| ->]%Shown & <-); auto|]. intros [<-| <-]; [exists a|eauto].
      split; [now left|]. rewrite (proj1 (proj2 At)). now apply Shaped.
    - destruct Paid as [?|[?|(O & O' & (e & ?%(Least O O') & ?)%Insists)]]; auto. do 2 right. lia.
    - intros e Coin L. rewrite (proj2 L) in Coin.
      destruct Turn as [[-> Plain]|[O|[?|[? Yields]]]]; auto.
      + destruct (Plain Coin) as [?|[?|Single]]; auto.
        rewrite (Single _ e (proj1 (turn_is_legal _ _ _ _ _ _ _ Wins _ _ P')) L). auto using Z.le_refl.
      + do 2 right. left. apply Least; [now apply Sane|easy..].
      + do 3 right. split; [easy|]. apply Z.nlt_ge. intros Few.
        now rewrite (proj2 (Insists _)) in Yields by eauto.
  Qed.

  Lemma some_fair_play_is_odd :
    exists play, endless g q any s root start play /\ fair g s root kinds kind play /\ ~ even g s root play.
  Proof.
    assert (Good : forall i, possible g q any s root start (past i) /\ within (states g) (state (past i))).
    { intros i. now destruct (stage_is_good i) as (_ & _ & ? & ? & _). }
    assert (Edges : forall i, within (edges g) (edge (play i))).
    { intros i. apply (turn_is_legal _ _ _ _ _ _ _ Wins _ _ (proj1 (Good (S i)))). }
    destruct (flattened leads (fun i => snd (stage i)) path (fun i => proj1 (stage_spec i))) as (run & Run & Recurs).
    destruct (runs_are_odd _ _ _ _ Spoils run Run) as (r & [Often Above] & Parity).
    assert (Odd : Z.even r = false) by (unfold parity_of in Parity; now destruct (Z.even r)).
    assert (Late : eventually (fun i => r <= p i /\ r <= seen i)).
    { apply (eventually_mono (fun i => ~ Z.min (p i) (seen i) < r)); [|lia]. apply not_often. intros Low.
      enough (Lower : often (fun i => shown (run i) < r)) by (destruct (often_and _ _ Lower Above O); lia).
      apply (Recurs (fun a => shown a < r)), (often_mono _ _ Low). intros i ?.
      destruct (proj2 (proj1 (proj2 (stage_spec i)) (Z.min (p i) (seen i)))) as (z & ? & ?); [lia|].
      exists z. split; [easy|lia]. }
    assert (Least : least_recurring (fun i => p i) r).
    { apply (odd_priority_is_real g s root kinds kind play Edges seen r Odd Late); [|intros i; apply stage_spec].
      apply (Recurs (fun a => shown a = r)) in Often. apply (often_mono _ _ Often). intros i. apply stage_spec. }
    exists play. split; [intros i; apply Good|]. split.
    - apply (odd_play_is_fair g s root kinds kind play Edges seen r Odd Late (proj1 Least)). intros i e Coin L ?.
      destruct (proj1 Least O) as (j & _ & R). pose proof (proj2 (Good j)) as V.
      destruct (proj2 (proj2 (proj2 (stage_spec i))) e Coin L) as [Even|[Zero|?]]; [| |easy].
      + apply Even in V. congruence.
      + apply Shaped in V as [? _]. now replace r with 0 in Odd by lia.
    - intros (m & ->%(least_recurring_unique _ _ _ Least) & ?). congruence.
  Qed.
End Fairness.

Theorem shaped_stands_in c arena original tosses options : sane c -> sane arena ->
  shaped (the_game c) (the_game arena) original tosses options -> stands_in c arena.
Proof.
  intros Sane ? Shaped. split; [easy|apply Shaped..|]. intros q any s root start Side Root Spoiled Wins.
  unfold spoiled in Spoiled. rewrite (proj1 (proj2 (same_terms _ _ _ _ _ q any Shaped))) in Spoiled.
  destruct Spoiled as (o & u & Spoils & Keeps & Stands).
  { apply (safe_there _ _ _ _ _ q any Shaped _ _ (fun _ _ => eq_refl)), (proj1 Wins [] I). }
  destruct (proj2 Wins) as (kinds & kind & Even).
  edestruct (some_fair_play_is_odd _ _ _ _ _ q any o (game_sane c Sane) Shaped Spoils s root start)
    with (kinds := kinds) (kind := kind) as (play & ? & ? & ?); eauto.
Qed.

Corollary stands_in_for_itself c : sane c -> has_gadgets c = false -> stands_in c c.
Proof. intros Sane ?%(gadgets_sane c Sane)%gadgetless_shaped. eauto using shaped_stands_in. Qed.

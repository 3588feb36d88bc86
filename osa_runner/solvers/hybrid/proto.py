import random, numpy as np
from contextlib import closing
from functools import partial
from osa_runner.problem.bounds import area_bound
from osa_runner.problem.units import *
from osa_runner.solvers.anneal import cooling, population, weight_schedule
from osa_runner.solvers.anneal.proposals import proposal_cycle, FREQUENCIES
from osa_runner.solvers.anneal.replicas import load_replica, store_replica
from osa_runner.solvers.anneal.workspace import new_workspace, _EXPONENTIAL_QUANTILES
from osa_runner.solvers.core.lifecycle import finish
from osa_runner.solvers.dissertation.constructive import usual_start
from osa_runner.solvers.exact.terms import terms_of
from osa_runner.solvers.exact.tree import Tree, suits
from osa_runner.solvers.exact.pricing import SCALE
from osa_runner.solvers.hybrid.guide import *
from osa_runner.solvers.hybrid.sweep import sweep
from osa_runner.solvers.hybrid.floor_plan import *
GF={"relocate": {"guided": 1, "linked": 1},"swap": {"guided": 4, "same-size": 1, "linked": 2},"interchange": {"guided": 2, "linked": 1},"two-for-one": {"guided": 2},"repack": {"guided": 3, "same-floor": 1, "linked": 1},"take-over":{"guided":1}}
FF={"relocate": {"guided": 1, "linked": 1},"swap": {"guided": 3, "same-size": 2, "linked": 2},"interchange": {"guided": 1, "same-size": 1, "linked": 2},"two-for-one": {"guided": 2,"linked":1},"repack": {"anywhere": 1, "same-floor": 2, "linked": 1},"take-over":{"guided":1,"anywhere":1}}
QF=FREQUENCIES|{"take-over":{"anywhere":1}}
D=dict(mode='lp',hot=.25,cold=.06,F=GF,FF=FF,firm=.8,tree=.2,passes=1,sur=4,cap=.8,sh=.26,mix=.2,tau=.15,mob=1,reps=1,fade=4,press=.6,nodes=40,quick=600,
  plan=1000,phot=.3,pcold=.1,k0=.003,k1=.1,fhot=.4,fcold=.04,frel=0,stages=100,log=False,tour=1)
class H:
    def __init__(s,job,**kw):
        s.__dict__.update(D|kw); s.job=job; s.search,s.initial=usual_start(job); s.totals=s.search.totals[0]
        s.typ=cooling.TypicalCosts.of(job); s.its=cooling.expected_iterations(job.pacer.budget); s.rng=random.Random(job.seed); s.at=0.; s.lb=area_bound(job.instance,job.weights); s.n=job.instance.entities
    def done(s): return s.totals['best_hard']==0 and s.totals['best_cost']<=s.lb
    def anneal(s,guide,F,start,end,hot,cold,stages=100,firm=.8,repair=False,mobility=None,most=2**53,tour=1):
        pacer=s.job.pacer; its=min(s.its*(end-s.at),most*stages); at=pacer.spent; reps=max(1,round(s.reps*population.fitted_replicas(s.n,its)))
        work=new_workspace(s.search,proposal_cycle('nothing',F),reps,s.rng); control=work.control[0]; s.totals['iteration']=pacer.iteration
        if mobility is not None: work=work._replace(sharers=work.sharers[in_proportion(mobility[work.sharers][None],4*s.n)[0]])
        if hasattr(s,'work'):
            work.entities['hard_weight']=s.work.entities['hard_weight']; work.rooms['hard_weight']=s.work.rooms['hard_weight']
        s.work=work
        control['min_weight']=round(firm*s.typ.larger); store_replica(s.search,work); work.population[:]=start
        T=np.geomspace(hot*s.typ.larger,cold*s.typ.smaller,stages); population.SELECTION_PRESSURE=s.press
        epochs=population.epochs_per_round(reps); weight_schedule.freeze_weights(control); length=its/stages/4; lastf=-99
        for k,t in enumerate(T):
            if s.done(): break
            control['temperature']=t; control['epoch_length']=max(length//epochs,2*s.n)
            weight_schedule.adapt_weights(control,99 if repair else k*100//stages,epochs,found_feasible=k-lastf<=10)
            load_replica(s.search,work); b=pacer.iteration
            pacer.run(partial(sweep,s.search,work,guide,int(t/16*min(1,s.fade*(1-k/stages))),tour),at+(end-at)*(k+1)/stages,most); length=pacer.iteration-b or length
            weight_schedule.freeze_weights(control); store_replica(s.search,work)
            if s.totals['hard']==0 or s.totals['best_iteration']>b and s.totals['best_hard']==0: lastf=k
            if s.log and k%5==4: print(k,s.totals['hard'],s.totals['objective']//10**6,s.totals['best_cost']//10**6,end=' | ')
            if reps>1 and k+1<stages: population.resample(work,1/T[k+1]-1/t,s.rng)
        s.at=end
        if s.log: print('pass',reps,s.totals['best_cost']/1e6,s.totals['best_hard'],pacer.iteration,round(pacer.seconds,2))
    def steps(s,tree,it):
        R=tree.relaxation; w=lambda:R.master.entries_swept//22+R.pricer.options_priced//3+R.pricer.cells_filled//200+R.rounds_in_all*4000+tree.nodes*20000
        b=w()
        for _ in it:
            a=w(); yield a-b; b=a
    def growing(s,tree):
        while not tree.is_finished: tree.grow(); yield
    def lp_guide(s,tree):
        R,T=tree.relaxation,tree.terms; k=T.unit/SCALE/s.typ.larger; nodes=tree.open_nodes(s.nodes); share=0; sur=np.full(T.place.shape,np.inf); tot=0
        for node in nodes:
            if not R.enter(node): continue
            R.run_round(1.,30); d=max(0,node.bound-nodes[0].bound)*k; w=np.exp(-d/s.mix); tot+=w
            share=share+w*R.master.share(); sur=np.minimum(sur,np.maximum(R.surcharges(),0)*k+d)
        if not tot: return None
        share=share/tot; n,m=share.shape; p=np.exp(-np.minimum(sur,5)/s.tau)+share
        mob=np.maximum(1-p.max(1)/p.sum(1),0)*s.mob+(1-s.mob)+.05
        return Guide(np.arange(m,dtype='u4'),as_reluctance(s.sur*np.minimum(sur,s.cap)+s.sh*np.log(1.01/(share+.01))),in_proportion(p,64),in_proportion(mob[None],4*n)[0]),share.argmax(1),mob
    def floors(s,end):
        I,search,pacer=s.job.instance,s.search,s.job.pacer; rf=search.rooms['floor']; n=s.n; Fl=rf.max()+1
        floor=rf[search.room].astype('u4'); cap=np.bincount(rf,I.capacity); fill=I.area.sum()/cap.sum()
        plan=FloorPlan(floor,np.bincount(floor[:n],I.area,Fl)-cap*(fill+max(1,fill))/2,np.zeros(64,'u4'),np.zeros(len(floor),bool),_EXPONENTIAL_QUANTILES)
        for k in range(20):
            f=k/19; b=[pacer.iteration]
            def adv(until):
                plan_floors(search,plan,s.typ.larger*s.phot*(s.pcold/s.phot)**f,s.typ.larger*s.k0*(s.k1/s.k0)**f/I.area.mean()**2,until-b[0]); b[0]=until
            pacer.run(adv,s.at+(end-s.at)*(k+1)/20)
        s.at=end; cands=np.zeros((n,64),'u4'); private=search.entities['alone']>0
        if s.log:
            L=search.links; own=np.repeat(np.arange(n),search.entities['end_link']-search.entities['first_link']); same=floor[own]==floor[L['other']]
            print('plan broken',((L['cost']<0)&~same).sum()/2,'imbalance',np.abs(plan.excess).mean()/1e4,round(pacer.seconds,2))
        for f in range(Fl):
            E,R=np.flatnonzero(floor[:n]==f),np.flatnonzero(rf==f)
            if not len(E): continue
            d=I.capacity[R]-I.area[E,None]; mis=np.where(d<0,-d*3,d*private[E,None])*100/s.typ.larger
            cands[E]=R[in_proportion(1/(1+mis**2),64)]
        linked=np.add.reduceat(np.append(search.links['cost']<0,0),search.entities['first_link'].astype(int))*(search.entities['end_link']>search.entities['first_link'])>0
        rel=as_reluctance(s.frel*(np.arange(Fl)!=floor[:n,None])*linked[:,None])
        return Guide(rf.astype('u4'),rel,cands,np.arange(n,dtype='u4')),cands[np.arange(n),[s.rng.randrange(64) for _ in range(n)]]
    def run(s):
        job,I=s.job,s.job.instance; none=no_guide(s.n,I.rooms); cur=lambda:s.search.room[:s.n].copy()
        s.anneal(none,QF,cur(),.15,1.5,.1,10,firm=5,repair=True,most=s.quick*s.n//10,tour=4); s.at=min(.15,s.quick*s.n/s.its)
        if s.mode=='lp':
            T=terms_of(I,job.weights,job.start); tree=Tree(T,s.search.best.astype(int)); a0=s.at
            with closing(tree.planting()) as it: job.pacer.take(s.steps(tree,it),.4)
            if s.log: print('root',T.cost(tree.lower_bound)/1e6,job.pacer.iteration,round(job.pacer.seconds,2))
            for p in range(s.passes):
                tree.offer(s.search.best.astype(int)); end=(p+1)/s.passes
                s.at=min(max(s.at+s.tree/s.passes,job.pacer.iteration/s.its),end-.3/s.passes); job.pacer.take(s.steps(tree,s.growing(tree)),s.at); s.lb=max(s.lb,T.cost(tree.lower_bound))
                if s.log: print('tree',tree.nodes,s.lb/1e6,job.pacer.iteration,round(job.pacer.seconds,2))
                if tree.incumbent is not None:
                    s.work.population[:]=tree.incumbent; s.totals['iteration']=job.pacer.iteration; load_replica(s.search,s.work); store_replica(s.search,s.work)
                if s.done(): break
                g=s.lp_guide(tree)
                if g: s.anneal(g[0],s.F,g[1],end,s.hot,s.cold,s.stages,s.firm,mobility=g[2],tour=s.tour)
        else:
            g,start=s.floors(s.at+min(.1,s.plan*s.n/s.its))
            s.anneal(g,s.FF,start,1,s.fhot,s.fcold,s.stages,s.firm,tour=s.tour)
        return finish(s.search,s.initial)
